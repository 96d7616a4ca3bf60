# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Bash completion for dov. Commands, options and modes come from the program itself.

# _dov_offer WORD: of the lines on standard input, those that start with it. Bash replaces only
# what follows the word's last ':' or '='.
_dov_offer() {
	local typed=${1//\\/} line kept
	kept=${typed%"${typed##*[:=]}"}
	while IFS= read -r line; do
		if [[ $line = "$typed"* ]]; then
			line=${line#"$kept"}
			[ -z "$line" ] || printf -v line %q "$line"
			COMPREPLY+=("$line")
		fi
	done
}

_dov() {
	local dov=${COMP_WORDS[0]/#\~\//$HOME/} command=${COMP_WORDS[1]} at=$COMP_CWORD
	local word=${COMP_WORDS[at]} before help value
	COMPREPLY=()
	# Bash breaks words at ':' and '=', as in --mic=plughw:CARD=Headset.
	while ((at > 2)) && [[ $word = [:=]* || ${COMP_WORDS[at - 1]} = *[:=] ]]; do
		word=${COMP_WORDS[--at]}$word
	done
	before=${COMP_WORDS[at - 1]}
	if [[ $word = --*=* ]]; then
		before=${word%%=*} word=${word#*=}
	fi

	if [ "$COMP_CWORD" = 1 ] || [ "$command" = help ]; then
		_dov_offer "$word" < <("$dov" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')
		return
	fi
	help=$("$dov" "$command" --help 2>/dev/null)
	value=$(awk -v option="$before" '/^  --/ && $1 == option && $2 ~ /^[A-Z]+$/ { print $2 }' <<<"$help")
	case $value,$command,$word in
	MODE,*)
		# The refusal of a mode lists them all.
		_dov_offer "$word" < <("$dov" pipe --mode '?' 2>&1 | sed -n 's/.*choices are: //p' |
			tr -s ', ' '\n' | if [ "$command" = send ]; then grep -vx auto; else cat; fi)
		;;
	,*,-*)
		_dov_offer "$word" < <(
			sed -n 's/^  --\[no-\]\([a-z-]*\).*/--\1\n--no-\1/p; s/^  \(--[a-z-]*\).*/\1/p' <<<"$help"
			echo --help
		)
		;;
	NAME,send,*) _dov_offer "$word" < <("$dov" peers 2>/dev/null | cut -f 1 | sort -u) ;;
	FILE,* | ,send,* | ,receive,*) compopt -o default ;;
	PCM,*) _dov_offer "$word" < <("$dov" devices 2>/dev/null | awk '/^  / { print $1 }') ;;
	,move,*) _dov_offer "$word" < <("$dov" move 2>/dev/null | cut -f 1) ;;
	,forget,* | ,rename,* | ,trust,*) _dov_offer "$word" < <("$dov" peers 2>/dev/null | cut -f 1 | sort -u) ;;
	esac
}

complete -F _dov dov
