exports_files(["language.md"])
