"""What release d3ebe3a wrote for a made-up class. Never edit or regenerate these files."""

collect_ignore_glob = ["*"]
