# Lists where today's summary (the input) departs from a release's ($saved). New keys are fine.
# The "diagnosis" sentence is prose, and free to improve.
. as $today
| $saved | del(.diagnosis) | [paths(type != "object" and type != "array") as $path | [$path, getpath($path)]][]
| . as [$path, $was] | ($today | getpath($path)) as $now
| select($was != null)  # a figure that the release could not give
| select(if ($was | type) == "number" and ($now | type) == "number"
         then ($was - $now | fabs) > 1e-6 * ($was | fabs) + 1e-9 else $was != $now end)
| "\($path | map(tostring) | join(".")) was \($was) and is \($now)"
