# Turns weights.txt into the library's table in C. It needs no more than POSIX awk.

BEGIN {
    print "/* Generated from spec/weights.txt by spec/weights.awk. */"
    print "#include \"codec/kernels/network.h\"\n"
    print "const network_weights trained_networks[] = {"
}

$1 == "network" {
    print (NR == 1 ? "{" : "}, {")
    next
}

# The name and the sides of an array. rows_in[d] is how many rows a brace at depth d holds.
/^[a-z]/ {
    print "." $1 " ="
    rank = NF - 1
    rows_in[rank] = 1
    for (depth = rank - 1; depth >= 1; depth--) {
        rows_in[depth] = rows_in[depth + 1] * $(depth + 1)
    }
    row = 0
    next
}

{
    gsub(/ /, ",")
    opening = closing = ""
    for (depth = 1; depth <= rank; depth++) {
        opening = opening (row % rows_in[depth] == 0 ? "{" : "")
        closing = closing ((row + 1) % rows_in[depth] == 0 ? "}" : "")
    }
    print opening $0 closing ","
    row++
}

END {
    print "}};"
}
