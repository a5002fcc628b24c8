# Sourced by ./run and the other scripts, which install what they need.

say() { echo "$*" >&2; }

# Debian packages. Fails if some are missing and cannot be installed.
install() {
  command -v apt-get >/dev/null || return 0
  local missing=() package sudo=()
  for package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "Installing ${missing[*]}"
  [ "$(id -u)" = 0 ] || sudo=(sudo)

  # apt fails beside another of its kind, so scripts that run side by side take turns.
  flock -o /var/lib/dpkg "${sudo[@]}" apt-get update -qq </dev/null >&2 || true
  flock -o /var/lib/dpkg "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >/dev/null ||
    { say "Could not install them. Try: sudo apt-get install ${missing[*]}"; return 1; }
}

# What the window loads on Linux. Any desktop has them.
install_window_libraries() { install libx11-6 libice6 libsm6 libxext6 libxi6 libxrandr2 libxcursor1 libxfixes3 libfontconfig1; }
