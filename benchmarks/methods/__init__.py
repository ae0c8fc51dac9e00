"""Every system and method beside `auto`: one module for each table of docs/methods.md."""
