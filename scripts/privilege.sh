# For the scripts that need root for a step. Source it.

fail() {
  echo "$0: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Says what will be done, and asks first unless this is root or CI.
confirm() {
  echo "$0 will $1." >&2
  case ${CI:-} in "" | 0 | false) ;; *) return ;; esac
  [ "$(id -u)" != 0 ] || return 0
  read -r -p "This needs sudo. Go on? [y/N] " answer </dev/tty || fail "there is no terminal to ask on. Run it in one, or as root."
  [[ $answer == [yY]* ]] || fail "nothing was changed."
}
