# Joins the sender's sources into one file, in which only its public functions have external names.
#     awk -v root=SOURCE -f amalgamate.awk FILE...
# The files are named from the root, as their own includes are.

function copy(path,    line, parts, status) {
    if (path in copied) {
        return
    }
    copied[path] = 1
    print "\n/* ---- " path " ---- */"
    while ((status = getline line < (root "/" path)) > 0) {
        if (line ~ /^#include "/) {
            split(line, parts, "\"")
            copy(parts[2])
            continue
        }
        sub(/^extern const /, "const ", line)
        is_prototype = path ~ /\.h$/ && line ~ /^[a-z].*\(/ && line !~ /^(static|typedef|enum) /
        print (is_prototype || line ~ /^const [^(]*[=;]/ ? "static " : "") line
    }
    if (status < 0) {
        print "cannot read " path > "/dev/stderr"
        exit 1
    }
}

BEGIN {
    print "/* The jscc sender, made from the files named below by packaging/sender/amalgamate.awk. */"
    print "#include \"jscc-sender.h\"\n"
    print "#define CODEC_IN_SENDER 1\n"
    print "/* Those files also declare what only a receiver needs. */"
    print "#ifdef __GNUC__\n#pragma GCC diagnostic ignored \"-Wunused-function\"\n#endif"
    copied["radio/sender/jscc-sender.h"] = 1
    for (i = 1; i < ARGC; i++) {
        if (ARGV[i] ~ /\.c$/) {
            copy(ARGV[i])
        }
    }
}
