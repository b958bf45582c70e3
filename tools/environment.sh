# Shared by ./run and ./test: installs what is missing, builds, and points Python at the build.
# Progress goes to standard error, and standard input is left for the user's command.
# shellcheck shell=bash

# GNU Radio is the active conda environment's if that has one, and otherwise the system's.
if [[ -n ${CONDA_PREFIX-} && -d $CONDA_PREFIX/include/gnuradio ]]; then
    manager=conda prefix=$CONDA_PREFIX build=$root/build-conda
else
    manager=apt prefix=/usr build=$root/build
fi
python=$prefix/bin/python3 # the only interpreter that can import that GNU Radio
warnings_are_errors=OFF    # a newer compiler's new warning should not stop a user
script=$(readlink -f "$0")
export CCACHE_BASEDIR=$root

# Prints the comment at the top of the script that was run.
usage() {
    sed -n '2,/^set/s/^# \?//p' "$script" >&2
}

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

# What a build is good for: this checkout, and these releases of Python and GNU Radio.
build_identity() {
    echo "$root" "$(readlink -f "$python")" "$prefix"/lib{,64,/*-linux-*}/libgnuradio-runtime.so.*.*.*
}

# once STAMP TEXT COMMAND... runs the command, unless it has succeeded with this text and build identity.
once() {
    [[ $(cat "$1" 2>/dev/null) == "$(build_identity) $2" ]] && return
    "${@:3}"
    echo "$(build_identity) $2" >"$1"
}

packages_in() {
    sed 's/ *#.*//; /^$/d' "$root/packaging/$1"
}

conda_route() {
    cat <<END
conda has all that gr-uat needs, and takes no root (see docs/installing.md):
    conda create -n uat -c conda-forge --file $root/packaging/conda-run.txt
    conda activate uat
END
}

install_with_apt() {
    local package missing=() as_root=()
    if ! command -v apt-get >/dev/null; then
        command -v gnuradio-config-info >/dev/null ||
            fail "this system has no GNU Radio, and no apt to install it with."$'\n'"$(conda_route)"
        echo "This system has no apt: install the equivalents of these yourself: $*"
        conda_route
        return
    fi
    for package; do
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"$'\n'"$(conda_route)"
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qy -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update || echo "Going on with the package lists at hand."
    "${apt[@]}" install --no-install-recommends "${missing[@]}"
}

# The environment is the user's own, and adding to it may replace what is there. So this only says how.
install_with_conda() {
    local package missing=()
    for package; do
        compgen -G "$prefix/conda-meta/${package%%[<=>]*}-[0-9]*.json" >/dev/null || missing+=("$package")
    done
    ((${#missing[@]} == 0)) ||
        fail "this conda environment needs more. Run: conda install -c conda-forge ${missing[*]@Q}"
}

# install_packages PURPOSE installs the list packaging/apt-PURPOSE.txt, or conda-PURPOSE.txt.
install_packages() {
    local list=$manager-$1.txt packages
    mapfile -t packages < <(packages_in "$list")
    once "$build/$list" "${packages[*]}" "install_with_$manager" "${packages[@]}"
}

# A directory's own time changes when a file is added to it or removed.
is_current() {
    [[ -e $build/current && $(<"$build/current") == "$(build_identity)" ]] &&
        [[ ! $root/python/uat -nt $build/current ]] &&
        [[ -z $(find "$root"/{CMakeLists.txt,apps,include,lib,python/uat/bindings,packaging/$manager-run.txt} \
            -newer "$build/current" -print -quit 2>/dev/null) ]]
}

# One for each core, unless memory is short, as on a Raspberry Pi: each may take 600 MB.
compilers_that_fit() {
    local fit cores
    fit=$(($(awk '/^MemAvailable/ { print $2 }' /proc/meminfo) / 600000))
    cores=$(nproc)
    echo $((fit < 1 ? 1 : fit < cores ? fit : cores))
}

# CMake's cache would hold on to a checkout that has moved, and its objects to a system since upgraded.
configure_afresh() {
    local source=$1 directory=$2
    [[ ! -e $directory/configured ]] || find "$directory" -name '*.cc.o' -delete
    quietly cmake --fresh -S "$source" -B "$directory" -G Ninja -DCMAKE_COMPILE_WARNING_AS_ERROR=$warnings_are_errors \
        -DCMAKE_CXX_COMPILER_LAUNCHER="$(command -v ccache || true)" "${@:3}"
}

# configure_and_build SOURCE DIRECTORY [CMAKE OPTIONS]
configure_and_build() {
    once "$2/configured" "${*:3}" configure_afresh "$@"
    quietly cmake --build "$2" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(compilers_that_fit)}"
}

build_module() {
    local options=(-DCMAKE_PREFIX_PATH="$prefix") # ahead of whatever else is on the PATH
    is_current && return
    install_packages run
    echo "Building gr-uat (a minute or two the first time)"
    build_identity >"$build/started" # dated before the build, so that an edit during it is noticed
    [[ $manager == conda ]] && options+=(-DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib)
    configure_and_build "$root" "$build" "${options[@]}"
    ln -sf "$python" "$build/bin/python3"
    mv "$build/started" "$build/current"
}

use_build() {
    is_current || exclusively build_module
    local installed
    if installed=$(compgen -G "$prefix/lib/python3*/*-packages/gnuradio/uat/__init__.py"); then
        echo "${0##*/}: Python will use the gr-uat installed in $(dirname "${installed%%$'\n'*}"), not this build" >&2
    fi
    export PATH=$build/bin:$PATH
    export PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$root/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
}
