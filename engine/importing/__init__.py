"""Tables, parameters and manuals that a site brings, made into packs."""
