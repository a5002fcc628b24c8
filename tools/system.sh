# Sourced after tools/install.sh, with $root set, by what builds or tests the downloads: what they are built for, and how.
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 AVALONIA_TELEMETRY_OPTOUT=1

case $(uname -s) in
  Linux) host=linux ;;
  Darwin) host=osx ;;
  MINGW* | MSYS* | CYGWIN*) host=win ;;
  *) say "error: this builds on Linux, macOS and Windows, not on $(uname -s)."; exit 1 ;;
esac

case $(uname -m) in
  x86_64 | amd64) host=$host-x64 ;;
  aarch64 | arm64) host=$host-arm64 ;;
  *) say "error: this builds for x64 and arm64, not for $(uname -m)."; exit 1 ;;
esac

targets="linux-x64 linux-arm64 win-x64 osx-arm64"
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")
packaging=$root/tools/packaging

# check_target RID
check_target() {
  [ "$1" != $host ] || return 0
  [[ " $targets " == *" $1 "* && $1 != *" "* ]] || { say "error: there is no download for '$1'. Choose among $targets, or all."; exit 2; }
  [ $host = linux-x64 ] && command -v apt-get >/dev/null ||
    { say "error: this machine builds only for $host. Building for $1 needs that system, or Debian or Ubuntu on x64."; exit 1; }
}

# aim_at RID: installs its linker. Its plugin and its window are then built in $built.
aim_at() {
  target=$1 system=${1%-*} processor=${1#*-}
  if [ "$target" != $host ]; then
    built=$root/artifacts/$target
    install clang-19 lld-19 llvm-19
    case $system in
      linux) install gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
      win) install mingw-w64-x86-64-dev ;;
    esac
    return
  fi

  built=$root/artifacts
  case $system in
    linux) command -v clang >/dev/null || { command -v gcc >/dev/null && [ -e /usr/include/stdio.h ]; } || install gcc libc6-dev ;;
    osx) xcode-select -p >/dev/null 2>&1 || { say "error: there is no linker. Run xcode-select --install, and then this again."; exit 1; } ;;
  esac
}

# quietly COMMAND...: silent unless it fails.
quietly() {
  local log
  log=$("$@" 2>&1 </dev/null) || { say "$log"; exit 1; }
}

# publish PROJECT FOLDER [OPTION...]: the analyzers would say the same for each target, and every other build runs them.
publish() {
  [ "$target" = $host ] || set -- "$@" "-p:CustomAfterMicrosoftCommonTargets=$packaging/Cross.targets"
  rm -rf "$2"
  quietly dotnet publish "$root/$1" -c Release -r "$target" -o "$2" --disable-build-servers -p:RunAnalyzers=false "${@:3}"
}

# fill TEMPLATE: prints it with @NAME@ replaced by the version and by the NAME=VALUE pairs that follow.
fill() {
  local text pair
  text=$(<"$packaging/$1")
  for pair in "VERSION=$version" "${@:2}"; do text=${text//@${pair%%=*}@/${pair#*=}}; done
  printf '%s\n' "$text"
}
