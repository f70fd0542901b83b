"""What commands read: files, git history, UD downloads and grammars.toml."""
