# Sourced by tools/plugin and tools/release, after tools/install.sh: what they build for, and how.
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 AVALONIA_TELEMETRY_OPTOUT=1

# The user's plugin folders are as one would tell them to a user.
case $(uname -s) in
  Linux) system=linux clap_folder='~/.clap' vst3_folder='~/.vst3' ;;
  Darwin) system=osx clap_folder='~/Library/Audio/Plug-Ins/CLAP' vst3_folder='~/Library/Audio/Plug-Ins/VST3' ;;
  MINGW* | MSYS* | CYGWIN*)
    system=win clap_folder='%LOCALAPPDATA%/Programs/Common/CLAP' vst3_folder='%LOCALAPPDATA%/Programs/Common/VST3'
    ;;
  *) say "error: this builds on Linux, macOS and Windows, not on $(uname -s)."; exit 1 ;;
esac

case $(uname -m) in
  x86_64 | amd64) processor=x64 ;;
  aarch64 | arm64) processor=arm64 ;;
  *) say "error: this builds for x64 and arm64, not for $(uname -m)."; exit 1 ;;
esac

version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")

# publish PROJECT FOLDER [OPTION...]: silent unless it fails.
publish() {
  local project=$1 folder=$2 log
  shift 2
  log=$(dotnet publish "$root/$project" -c Release -r "$system-$processor" -o "$folder" --disable-build-servers "$@" 2>&1 </dev/null) ||
    { say "$log"; exit 1; }
}
