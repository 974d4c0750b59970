"""Tables and JSON in; Excel, CSV and JSON out; and the store of saved plans."""
