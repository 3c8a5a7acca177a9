# Sourced by the scripts that compile for other platforms. It goes to the repository's root, and defines
# two ways to fetch what they need.
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export STRAWL_TOOLS=${STRAWL_TOOLS:-$HOME/.cache/strawl-tools}

# Installs those Debian packages that are missing.
need_packages() {
    dpkg -s "$@" > /dev/null 2>&1 && return
    local sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq >&2
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "$@" >&2
}

# Puts a Rust with these targets first on the path: conda-forge's if there is micromamba, else rustup's.
# The target `src` stands for the standard library's source.
need_targets() {
    # The newest release that conda-forge has for all the targets.
    local rust=$STRAWL_TOOLS/rust version=1.94.0 missing=() target part
    for target; do
        part=$([ "$target" = src ] && echo rust-src || echo "rust-std-$target")
        if ! command -v micromamba > /dev/null; then
            rustup component add "$part" >&2
        elif [ ! -d "$rust/lib/rustlib/$target" ]; then
            missing+=("$part=$version")
        fi
    done
    if [ ${#missing[@]} -gt 0 ]; then
        micromamba "$([ -d "$rust" ] && echo install || echo create)" -q -y -p "$rust" \
            --override-channels -c conda-forge "rust=$version" "${missing[@]}" >&2
    fi
    ! command -v micromamba > /dev/null || export PATH=$rust/bin:$PATH
}

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER='qemu-aarch64 -L /usr/aarch64-linux-gnu'
ARM_PACKAGES=(qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
