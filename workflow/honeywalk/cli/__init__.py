"""The `honeywalk` command. Each subcommand loads the library only when it runs."""
