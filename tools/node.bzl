"""The system's Node, with the packages of a package.json, for the tests and the lint.

A test puts `@node` in its data, and runs its script through tests/harness/node.py.
"""

def _node_packages(ctx):
    for program in ["node", "npm"]:
        if ctx.which(program) == None:
            fail("%s is not installed (tools/dev test installs it)" % program)
        ctx.symlink(ctx.which(program), "bin/" + program)
    ctx.template("package.json", ctx.attr.package, executable = False)
    result = ctx.execute(
        ["npm", "install", "--ignore-scripts", "--no-audit", "--no-package-lock", "--prefer-offline"],
    )
    if result.return_code != 0:
        fail("npm install failed: " + result.stderr)

    # The packages have thousands of files, too many to link into each test. npm's record of them
    # stands for all: it changes when they do, and its real path leads to them.
    ctx.file("BUILD", """filegroup(
    name = %r,
    srcs = ["bin/node", "bin/npm", "node_modules/.package-lock.json"],
    visibility = ["//visibility:public"],
)
""" % ctx.name)

node_packages = repository_rule(
    implementation = _node_packages,
    attrs = {"package": attr.label(allow_single_file = True)},
)
