#!/bin/sh
# Runs a program so that the faults of a disk can be caused for it, whoever runs the tests:
# permissions hold even for root, and a write past `ulimit -f` fails in place of killing it.
trap '' XFSZ
if [ "$(id -u)" = 0 ]; then
  exec setpriv --bounding-set=-dac_override --inh-caps=-dac_override "$@"
fi
exec "$@"
