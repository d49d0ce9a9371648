# shellcheck shell=bash
# What `check` and `bench` share. It takes their arguments FOLDER and BUILD, builds the page, and
# goes to a copy of the source, since npm's tools look for their modules beside it.
here=$(dirname "$(realpath "$0")")
mkdir -p "$1"
work=$(realpath "$1")
jobs=${JOBS:-$(nproc)}
export JSCC_SOURCE=$here/../.. JSCC_SITE=$work/page/site JSCC_BUILD=$work/native

if [ $# -ge 2 ]; then
    JSCC_BUILD=$(realpath "$2")
else
    mkdir -p "$JSCC_BUILD"
    (cd "$JSCC_BUILD" && "$JSCC_SOURCE/configure" --quiet CFLAGS=-O1 --with-png --without-magick \
        --without-tiff --without-cmocka)
    make -s -C "$JSCC_BUILD" -j"$jobs"
fi

mkdir -p "$work/source" "$work/page"
rm -rf "$work"/source/{site,tests} "$JSCC_SITE"
make -s -C "$work/page" -f "$here/page.mk" -j"$jobs" WASM_WARNINGS=-Werror \
    site check_kernels.wasm check_search.wasm
cp -R "$here"/{*.js,*.json,site,tests} "$work/source"
cd "$work/source" || exit
npm ci --ignore-scripts --no-audit --no-fund
