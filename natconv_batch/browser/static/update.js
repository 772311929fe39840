// Make an element like a newer copy of itself, and keep what the user is doing in it:
// the focus, half-typed text, open panels and the scroll position.

const isAlike = (old, fresh) => old.nodeName === fresh.nodeName && old.id === fresh.id;

export function update(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  } else if (old.matches("input, select, textarea")) {
    updateControl(old, fresh);
  } else {
    copyAttributes(old, fresh);
    updateChildren(old, fresh);
  }
}

function copyAttributes(old, fresh) {
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open" && name !== "tabindex") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

function updateChildren(old, fresh) {
  const wanted = new Set([...fresh.children].map((child) => child.id));
  const known = new Map();
  for (const child of [...old.children]) {
    if (child.id && wanted.has(child.id)) known.set(child.id, child);
    else if (child.id) child.remove();
  }
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const same = known.get(child.id) ?? next;
    if (!same || !isAlike(same, child) || (same !== next && !child.id)) {
      old.insertBefore(child, next);
      continue;
    }
    // What lies before it has gone. To move the element itself would take its focus away.
    while (next && next !== same && !next.id) next = removed(next);
    if (next === same) next = same.nextSibling;
    else old.insertBefore(same, next);
    update(same, child);
  }
  while (next) next = removed(next);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function updateControl(old, fresh) {
  const { value, checked } = fresh;
  const isSame = old.isEqualNode(fresh);
  // Typed or chosen, and not sent yet.
  const isUnsent = old.isUnsent && (isSame || old === document.activeElement);
  const unsent = old.value;
  if (!isSame) {
    copyAttributes(old, fresh);
    if (old.innerHTML !== fresh.innerHTML) old.replaceChildren(...fresh.childNodes);
  }
  if (old.type === "checkbox") old.checked = checked;
  else if (old.type !== "file" && old.value !== (isUnsent ? unsent : value)) old.value = isUnsent ? unsent : value;
}
