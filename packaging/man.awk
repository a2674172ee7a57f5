# Turns the output of `swmhd -help intro` into a man page, and needs `-v version=...`. That output is an introduction,
# then headings at column 0, each above its options: "  -name ARGUMENT   help [default]". PETSc's rule ends it.

# The text, with nothing left that troff would read as its own.
function Plain(text,    result, k, c) {
  for (k = 1; k <= length(text); k++) {
    c = substr(text, k, 1)
    result = result (c in ESCAPES ? ESCAPES[c] : c)
  }
  return "\\&" result
}

function Option(line,    gap, usage, name) {
  sub(/^ +/, "", line)
  gap = index(line "  ", "  ")
  name = usage = substr(line, 1, gap - 1)
  sub(/ .*/, "", name)
  print ".TP\n\\fB" Plain(name) "\\fI" Plain(substr(usage, length(name) + 1)) "\\fR"
  Help(substr(line, gap))
  options++
}

function Help(text) {
  sub(/^ +/, "", text)
  if (text != "") print Plain(text)
}

BEGIN {
  ESCAPES["\\"] = "\\e"
  ESCAPES["-"] = "\\-"
  ESCAPES["'"] = "\\(aq"
  ESCAPES["^"] = "\\(ha"
  ESCAPES["~"] = "\\(ti"
}

/^-----/ { exit }
{ lines[++count] = $0 }

END {
  print ".TH SWMHD 1 \"\" \"swmhd " version "\"\n.nh\n.ad l"
  print ".SH NAME\nswmhd \\- entropy stable solver for shallow water magnetohydrodynamics"
  print ".SH SYNOPSIS\n[\\fBmpiexec \\-n\\fI RANKS\\fR] \\fBswmhd\\fR [\\fB\\-options_file\\fI FILE\\fR] [\\fIOPTION\\fR]..."
  print ".SH DESCRIPTION"
  for (n = 1; n <= count; n++) {
    line = lines[n]
    if (line ~ /^[^ ]/ && lines[n + 1] ~ /^  -[a-z]/) print (sections++ ? "" : ".SH OPTIONS\n") ".SS " Plain(line)
    else if (line == "") print ".PP"
    else if (sections && line ~ /^  -/) Option(line)
    else if (sections) Help(line)
    else if (line ~ /^ /) print ".nf\n" Plain(line) "\n.fi"
    else print Plain(line)
  }
  print ".SH \"EXIT STATUS\"\n0 on success. 1 on bad input or a failed run, with the cause on standard error."
  print ".SH FILES\nThese are under the prefix that holds \\fIbin/swmhd\\fR."
  print ".TP\n.I share/doc/swmhd/README.md\nthe first page of the manual"
  print ".TP\n.I share/doc/swmhd/docs/example.c\na client of the C library"
  print ".TP\n.I share/swmhd/options/\nproblems to run with \\fB\\-options_file\\fR"
  print ".SH \"SEE ALSO\"\n\\fBswmhd\\-plot \\-\\-help\\fR, \\fBswmhd\\-sweep \\-\\-help\\fR, \\fBmpiexec\\fR(1)"
  exit !options
}
