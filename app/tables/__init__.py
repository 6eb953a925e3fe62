"""The one reader of people's tables: `grid` loads cells, `layout` finds the columns, `reader` makes readings."""
