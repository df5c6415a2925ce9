"""From a table and a recipe to a plan, with its open questions."""
