# Building for another processor: its compiler, and its Debian packages unpacked in a folder (a sysroot).
# No package of that architecture is installed, and apt's own lists are left alone.
# shellcheck shell=bash

# Names the tools and the folders for a Debian architecture.
choose_architecture() {
    architecture=$1
    case $architecture in
    arm64) processor=aarch64 triplet=aarch64-linux-gnu ;;
    armhf) processor=arm triplet=arm-linux-gnueabihf ;;
    *) fail "cannot cross-build for '$architecture', only for arm64 and armhf" ;;
    esac
    cross=${XDG_CACHE_HOME:-$HOME/.cache}/gr-uat/$architecture
    sysroot=$cross/sysroot
    cross_compiler=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR="$processor" -DCMAKE_CXX_COMPILER="$triplet-g++")
}

install_cross_tools() {
    install_with_apt "g++-$triplet" qemu-user
}

# apt with this machine's sources, as it would act on an empty machine of the other architecture.
foreign_apt() {
    apt-get -qy --no-install-recommends -o APT::Architecture="$architecture" \
        -o APT::Architectures="$architecture" -o APT::Sandbox::User="$(id -un)" -o Dir::State="$cross/apt" \
        -o Dir::State::status=/dev/null -o Dir::Cache="$cross/apt" -o Debug::NoLocking=true "$@"
}

# No package's scripts are run, so the little that is needed of them is done here.
unpack_packages() {
    local package link folder
    rm -rf "$sysroot" "$cross/shlibs"
    for folder in bin lib sbin; do
        mkdir -p "$sysroot/usr/$folder"
        ln -s "usr/$folder" "$sysroot/$folder"
    done
    for package in "$cross"/apt/archives/*.deb; do
        dpkg-deb --fsys-tarfile "$package" |
            tar -xC "$sysroot" --keep-directory-symlink --exclude ./usr/share/doc --exclude ./usr/share/icons
        dpkg-deb --info "$package" shlibs >>"$cross/shlibs" 2>/dev/null || true # only libraries have one
    done
    find "$sysroot" -lname '/*' | while read -r link; do
        ln -sfnr "$sysroot$(readlink "$link")" "$link"
    done
    ln -sr "$sysroot/usr/lib/$triplet"/{blas/libblas,lapack/liblapack}.so.3 "$sysroot/usr/lib/$triplet/"
}

make_sysroot() {
    local wanted
    wanted=$(packages_in apt-run.txt | grep -vxE 'cmake|g\+\+|ninja-build|pkgconf')
    [[ -e $cross/packages && $(<"$cross/packages") == "$wanted" ]] && return
    echo "Unpacking GNU Radio for $architecture in $cross"
    rm -rf "$cross/packages" "$cross/apt/archives"
    mkdir -p "$cross"/apt/{lists,archives}/partial
    foreign_apt update >/dev/null || echo "Going on with the package lists at hand."
    # shellcheck disable=SC2086 # one word for each package
    quietly foreign_apt install --download-only $wanted
    unpack_packages
    rm "$cross"/apt/archives/*.deb
    echo "$wanted" >"$cross/packages"
}
