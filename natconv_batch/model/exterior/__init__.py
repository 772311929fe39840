"""What lies outside a surface: a fluid or a vacuum. Each implements `base.Exterior`."""
