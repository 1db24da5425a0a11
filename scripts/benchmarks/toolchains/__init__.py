"""How much of other toolchains' arithmetic loads, when it is exported as their manuals say."""
