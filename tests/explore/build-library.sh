#!/bin/sh
# Compiles the library's sources, unchanged, for the explorer.
# usage: build-library.sh OBJECT_DIR LIB_DIR [SOURCES], which is a list of paths within LIB_DIR
# EXPLORE_COMPILE is the compiler with its flags, which put shim/ on the include path.
set -eu

objects=$1
lib=$2
mkdir -p "$objects"
for source in ${3:-$(cd "$lib" && find . -name '*.c' | cut -c 3- | sort)}; do
    # system.c stands in for these.
    case $source in os/* | base/assertions.c | base/costs.c) continue ;; esac
    name=$(echo "${source%.c}" | tr / -)
    eval "$EXPLORE_COMPILE"' -I"$lib" -MMD -c -o "$objects/$name.o" "$lib/$source"'
    # Static variables are part of a state: gather them where world.c can find them all.
    for section in .bss .data .data.rel .data.rel.local; do
        "$OBJCOPY" --rename-section "$section=library_state,alloc,load,contents,data" \
            "$objects/$name.o"
    done
done
