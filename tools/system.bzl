"""Repository rules that take every dependency from the system, so that a build needs no network."""

_PUBLIC = "visibility = ['//visibility:public']"

# A program that takes the C library from the system must take these parts of it from there too.
_C_LIBRARY = ["-lc", "-ldl", "-lm", "-lpthread", "-lrt"]

def _pkg_config(ctx, *options):
    if not ctx.attr.modules:
        return []
    result = ctx.execute(["pkg-config"] + list(options) + ctx.attr.modules)
    if result.return_code != 0:
        fail("%s is not installed (tools/dev build installs it): %s" % (ctx.name, result.stderr))
    return [word for word in result.stdout.strip().split(" ") if word]

def _libraries(ctx):
    if not ctx.attr.static:
        return _pkg_config(ctx, "--libs")
    archives = [
        "-l:lib%s.a" % word[2:] if word.startswith("-l") and word not in _C_LIBRARY + ctx.attr.shared else word
        for word in _pkg_config(ctx, "--libs", "--static")
    ]

    # Some of them need each other.
    return ["-Wl,--start-group"] + archives + ["-Wl,--end-group"]

def _system_library(ctx):
    defines = ctx.attr.defines + [word[2:] for word in _pkg_config(ctx, "--cflags") if word.startswith("-D")]
    linkopts = ctx.attr.linkopts + _libraries(ctx)
    ctx.file("BUILD", "cc_library(name = %r, defines = %r, linkopts = %r, %s)\n" % (ctx.name, defines, linkopts, _PUBLIC))

system_library = repository_rule(
    doc = """Makes an installed library the target @name. `modules` are its pkg-config names, if it has any.

    With `static`, they are linked from their archives, as is all that they need in turn, except the
    libraries in `shared`. What they need depends on the version.""",
    implementation = _system_library,
    attrs = {
        "defines": attr.string_list(),
        "linkopts": attr.string_list(),
        "modules": attr.string_list(),
        "shared": attr.string_list(),
        "static": attr.bool(),
    },
    local = True,
)

def _generated(ctx):
    for path, text in ctx.attr.files.items():
        ctx.file(path, text)

_generated_repository = repository_rule(implementation = _generated, attrs = {"files": attr.string_dict()})

def no_downloads():
    """Replaces the three repositories that Bazel 4 would fetch with local ones that use its native rules."""
    for language, rules in {
        "cc": ["binary", "library", "test", "toolchain", "toolchain_suite"],
        "java": ["binary", "import", "runtime", "toolchain"],
    }.items():
        macros = ["def {0}_{1}(**kwargs):\n    native.{0}_{1}(**kwargs)\n".format(language, rule) for rule in rules]
        _generated_repository(
            name = "rules_" + language,
            files = {language + "/BUILD": "", language + "/defs.bzl": "\n".join(macros)},
        )
    groups = ["filegroup(name = %r, %s)\n" % (name, _PUBLIC) for name in ["coverage_report_generator", "lcov_merger"]]
    _generated_repository(name = "remote_coverage_tools", files = {"BUILD": "".join(groups)})
