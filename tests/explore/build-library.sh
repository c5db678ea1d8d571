#!/bin/sh
# Compiles the library's sources, unchanged, for the explorer.
# usage: build-library.sh OBJECT_DIR SOURCE.c...
# EXPLORE_COMPILE is the compiler with its flags, which put shim/ on the include path.
set -eu

objects=$1
shift
mkdir -p "$objects"
for source; do
    name=$(basename "$source" .c)
    case $name in os | os_*) continue ;; esac
    eval "$EXPLORE_COMPILE"' -c -o "$objects/$name.o" "$source"'
    # Static variables are part of a state: gather them where world.c can find them all.
    for section in .bss .data .data.rel .data.rel.local; do
        "$OBJCOPY" --rename-section "$section=library_state,alloc,load,contents,data" \
            "$objects/$name.o"
    done
done
