"""The system's Node, with the packages of a package.json. Only the test of the Node example uses it."""

def _node_packages(ctx):
    node = ctx.which("node")
    if node == None or ctx.which("npm") == None:
        fail("Node and npm are not installed (tools/dev test installs them)")
    ctx.symlink(node, "bin/node")
    ctx.template("package.json", ctx.attr.package, executable = False)
    result = ctx.execute(
        ["npm", "install", "--ignore-scripts", "--no-audit", "--no-package-lock", "--prefer-offline"],
    )
    if result.return_code != 0:
        fail("npm install failed: " + result.stderr)
    ctx.file("BUILD", """filegroup(
    name = %r,
    srcs = ["bin/node"] + glob(["node_modules/**/*.js", "node_modules/**/*.json"]),
    visibility = ["//visibility:public"],
)
""" % ctx.name)

node_packages = repository_rule(
    implementation = _node_packages,
    attrs = {"package": attr.label(allow_single_file = True)},
)
