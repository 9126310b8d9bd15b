# Shared by the scripts. All that it prints goes to stderr, so a program's own output stays clean.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

program_packages=(g++ cmake ninja-build pkg-config qt6-base-dev qt6-svg-dev qt6-qpa-plugins libgl-dev libqcustomplot-dev
  libeigen3-dev libboost-dev libboost-program-options-dev libmatio-dev libzip-dev zlib1g-dev libnlopt-dev
  libsqlite3-dev libzstd-dev liblz4-dev libbz2-dev libyaml-cpp-dev libicu-dev libceres-dev
  libgeographiclib-dev libpng-dev nlohmann-json3-dev libgtest-dev libgmock-dev fonts-dejavu-core)
test_packages=(ffmpeg locales octave python3-numpy)
benchmark_packages=(libbenchmark-dev libopenblas-dev)

# Installs those of the named Debian packages that are missing.
need() {
  local missing=() package as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The build needs the likes of: $*" >&2
    return
  fi
  local installed
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# build PRESET FOLDER [TARGET...]. Two at once, as in a job array, take turns.
build() {
  local preset=$1 folder=$root/$2
  shift 2
  mkdir -p "$folder"
  (
    flock 9
    cd "$root"
    [[ -f $folder/build.ninja ]] || cmake --preset "$preset"
    cmake --build "$folder" --parallel "$(nproc)" ${1:+--target "$@"}
  ) 9>"$folder/.lock" >&2 </dev/null
}
