"""What every method is made of: settings, columns, steps, results and reports."""
