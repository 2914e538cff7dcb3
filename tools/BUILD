exports_files([
    "node/package.json",
    "structure.py",
])
