# Sourced by ./run and the scripts in .ci.

# test_on_servers COMMAND...: runs a "dotnet test" whose tests use real servers and hosts. Those have rare hangs of their own, such as
# a PipeWire client that never starts, so one or two failed tests get a second run, and are named. One that says "Stuck:" gets none.
test_on_servers() {
  local log names argument again=() skip=
  log=$(mktemp)
  if "$@" | tee "$log"; then rm "$log"; return; fi
  names=$(sed -n 's/^  Failed \([A-Za-z0-9_.]*\).*/FullyQualifiedName=\1/p' "$log" | sort -u)
  if grep -q -e 'Stuck:' -e '[Tt]est [Rr]un .*[Aa]borted' "$log"; then names=; fi
  rm "$log"
  [ -n "$names" ] && [ "$(wc -l <<<"$names")" -le 2 ] || return 1

  for argument; do
    if [ "$argument" = --filter ]; then skip=yes; elif [ -n "$skip" ]; then skip=; else again+=("$argument"); fi
  done
  "${again[@]}" --filter "$(paste -s -d '|' - <<<"$names")" || return
  echo "warning: these failed once, and passed when run again:" ${names//FullyQualifiedName=/}
}
