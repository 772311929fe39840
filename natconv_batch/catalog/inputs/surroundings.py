"""What lies around the item."""

from natconv_batch.catalog import units
from natconv_batch.catalog.column_types import FINITE, NOT_NEGATIVE, ZERO_TO_ONE, Column, temperature_column
from natconv_batch.catalog.units import ATMOSPHERE_PA

SURROUNDINGS = (
    temperature_column(
        "t_ambient",
        "Temperature of the fluid far from the surface",
        "ambient, ambient temp, ambient air temp, amb temp, t amb, tamb, air temp, room temp, t air",
        "outer|outdoor|site ambient|air temp, site ambient",
        usual=(-60, 60),
        plain_name="air temperature",
    ),
    temperature_column(
        "t_surroundings",
        "Temperature that the surface radiates to; empty for the ambient",
        "surroundings, surroundings temp, radiant temp, mean radiant temp",
        plain_name="temperature of the surroundings",
    ),
    Column(
        "emissivity",
        "Emissivity of the outermost surface; empty for convection alone",
        units.FRACTION,
        ZERO_TO_ONE,
        synonyms="emittance, surface emissivity, jacket emissivity, emiss, eps, epsilon, ε",
        phrases="cladding emissivity",
        cues="emissivity",
        alternatives=("finish",),
    ),
    Column(
        "finish",
        "A named finish, where no emissivity is given",
        units.NUMBER,
        ZERO_TO_ONE,
        synonyms="surface finish, jacket finish, jacket material, jacket, cladding",
        phrases="insulation? jacket|cladding material|type|finish?, insulation finish",
        cues="finish cladding",
        outranked_by=("emissivity",),
        alternatives=("emissivity",),
    ),
    Column(
        "pressure",
        "Absolute pressure of the fluid that touches the surface",
        units.PRESSURE,
        default=ATMOSPHERE_PA,
        synonyms="ambient pressure, atmospheric pressure, barometric pressure",
        usual=(55e3, 110e3),
        plain_name="air pressure",
    ),
    Column(
        "wind",
        "Speed of the fluid across the item",
        units.SPEED,
        NOT_NEGATIVE,
        0.0,
        "wind speed, wind velocity, air speed",
        usual=(0, 40),
        cues="wind",
        bends_the_loss=True,
        needs_own_program=True,
    ),
    temperature_column(
        "t_ground",
        "Temperature of the soil under a tank that stands on it",
        phrases="ground|soil temp",
        usual=(-20, 45),
        plain_name="ground temperature",
        needs_own_program=True,
        loosely_matched=True,
    ),
    Column(
        "solar",
        "Sunshine, as a mean over the surface",
        units.HEAT_FLUX,
        NOT_NEGATIVE,
        phrases="solar irradiance|radiation|flux",
        usual=(0, 1400),
        loosely_matched=True,
    ),
    Column(
        "solar_absorptance",
        "The share that it absorbs; empty for the finish's",
        units.FRACTION,
        ZERO_TO_ONE,
        phrases="solar? absorptance|absorptivity",
        loosely_matched=True,
    ),
    Column(
        "soil_k",
        "Conductivity of that soil",
        units.CONDUCTIVITY,
        default=1.5,
        phrases="soil|ground conductivity",
        loosely_matched=True,
        plain_name="soil conductivity",
    ),
)

OWN_FLUID = (
    Column("fluid_k", "Thermal conductivity", units.CONDUCTIVITY),
    Column("fluid_kinematic_viscosity", "Kinematic viscosity", units.DIFFUSIVITY),
    Column("fluid_prandtl", "Prandtl number", units.NUMBER),
    Column("fluid_expansion", "Volume expansion coefficient β", units.EXPANSIVITY, FINITE),
)
