#!/bin/sh
# Get a Chromium for the browser tests, unless there is one. Usage: get-chromium.sh VENV
set -eu

for name in chromium chromium-browser google-chrome; do
    if command -v "$name" >/dev/null; then exit 0; fi
done
echo "Getting Chromium"
if command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
        chromium fonts-dejavu-core >/dev/null
else
    "$1/bin/playwright" install chromium
fi
