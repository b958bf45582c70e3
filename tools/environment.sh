# Shared by ./run and ./test: installs what is missing, builds, and points Python at the build.
# Progress goes to standard error, and standard input is left for the user's command.
# shellcheck shell=bash

build=$root/build
python=/usr/bin/python3 # the interpreter that Debian's GNU Radio is built for
export CCACHE_BASEDIR=$root

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# Runs a step while no other ./run or ./test in this checkout does.
exclusively() {
    mkdir -p "$build"
    (
        flock 9
        "$@" 9>&-
    ) 9>"$build/lock" </dev/null >&2
}

# Shows a command's output only if it fails.
quietly() {
    "$@" >"$build/last-step.log" 2>&1 || {
        cat "$build/last-step.log"
        fail "this failed: $*"
    }
}

install_packages() {
    local list=$1 package missing=() as_root=()
    cmp -s "$root/packaging/$list" "$build/$list" && return
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install the equivalents of packaging/$list yourself."
    else
        for package in $(sed 's/#.*//' "$root/packaging/$list"); do
            [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
                missing+=("$package")
        done
    fi
    if ((${#missing[@]})); then
        echo "Installing ${missing[*]}"
        if ((EUID != 0)); then
            command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
            as_root=(sudo)
        fi
        local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qy -o DPkg::Lock::Timeout=300)
        "${apt[@]}" update || echo "Going on with the package lists at hand."
        "${apt[@]}" install --no-install-recommends "${missing[@]}"
    fi
    cp "$root/packaging/$list" "$build/$list"
}

# A directory's own time changes when a file is added to it or removed.
is_current() {
    [[ -e $build/current && $(<"$build/current") == "$root" && ! $root/python/uat -nt $build/current ]] &&
        [[ -z $(find "$root"/{CMakeLists.txt,include,lib,python/uat/bindings,packaging/apt-run.txt} \
            -newer "$build/current" -print -quit 2>/dev/null) ]]
}

# One for each core, unless memory is short, as on a Raspberry Pi: each may take 600 MB.
compilers_that_fit() {
    local fit cores
    fit=$(($(awk '/^MemAvailable/ { print $2 }' /proc/meminfo) / 600000))
    cores=$(nproc)
    echo $((fit < 1 ? 1 : fit < cores ? fit : cores))
}

# configure_and_build SOURCE DIRECTORY [CMAKE OPTIONS]
configure_and_build() {
    local source=$1 directory=$2 launcher
    shift 2
    launcher=$(command -v ccache || true)
    # CMake refuses a cache that was made before the checkout moved.
    if ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$source" "$directory/CMakeCache.txt" ||
        [[ ! -e $directory/build.ninja ]]; then
        quietly cmake --fresh -S "$source" -B "$directory" -G Ninja \
            -DCMAKE_CXX_COMPILER_LAUNCHER="$launcher" -DCMAKE_COMPILE_WARNING_AS_ERROR=ON "$@"
    fi
    quietly cmake --build "$directory" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(compilers_that_fit)}"
}

build_module() {
    is_current && return
    install_packages apt-run.txt
    echo "Building gr-uat (a minute or two the first time)"
    echo "$root" >"$build/started" # dated before the build, so that an edit during it is noticed
    configure_and_build "$root" "$build"
    mkdir -p "$build/bin"
    ln -sf "$python" "$build/bin/python3"
    mv "$build/started" "$build/current"
}

use_build() {
    is_current || exclusively build_module
    if [[ -e /usr/lib/python3/dist-packages/gnuradio/uat/__init__.py ]]; then
        echo "${0##*/}: Python will use the installed gr-uat package, not this build (apt remove gr-uat)" >&2
    fi
    export PATH=$root/apps:$build/bin:$PATH
    export PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$root/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
}
