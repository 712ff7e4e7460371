#!/bin/sh
here=$(dirname -- "$(readlink -f -- "$0")")
unset LD_LIBRARY_PATH # another Qt on it would be loaded in place of ours
exec "$here/runtime/tankroute" -I -B -m MODULE "$@"
