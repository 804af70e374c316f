"""What release d3ebe3a wrote, and what users wrote with it. Never edit or regenerate these files."""

collect_ignore_glob = ["*"]
