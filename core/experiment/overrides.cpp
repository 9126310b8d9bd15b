#include "core/experiment/overrides.h"

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

std::optional<int> parse_index(std::string_view word) {
  const auto value = parse_number(word);
  if (!value || *value < 0 || *value > 2'147'483'647 || *value != std::floor(*value)) return std::nullopt;
  return static_cast<int>(*value);
}

std::optional<Override> parse_override(std::string_view text) {
  const auto words = split(text, " \t");
  if (words.size() < 3) return std::nullopt;
  const auto frame = parse_index(words[0]);
  const auto sighting = parse_index(words[1]);
  if (!frame || !sighting) return std::nullopt;
  const auto at = static_cast<std::size_t>(*frame);
  if (words.size() == 3 && words[2] == "drop") return Override{at, *sighting, Outcome::discarded};
  if (words.size() == 3 && words[2] == "new") return Override{at, *sighting, Outcome::fresh};
  const auto landmark = parse_index(words.back());
  if (words.size() == 4 && words[2] == "match" && landmark)
    return Override{at, *sighting, Outcome::matched, *landmark};
  return std::nullopt;
}

}  // namespace

std::vector<Override> parse_overrides(std::string_view text) {
  std::vector<Override> overrides;
  for (const std::string_view entry : split(text, ";\n")) {
    const auto parsed = parse_override(entry);
    if (!parsed) {
      throw InputError("debug.overrides: " + in_quotes(entry) +
                       " should be a frame, a sighting, and then drop, new or match LANDMARK");
    }
    overrides.push_back(*parsed);
  }
  return overrides;
}

std::string format_overrides(const std::vector<Override>& overrides) {
  std::vector<std::string> entries;
  entries.reserve(overrides.size());
  for (const Override& entry : overrides) {
    const std::string action = entry.outcome == Outcome::matched ? "match " + std::to_string(entry.landmark)
                               : entry.outcome == Outcome::fresh ? "new"
                                                                 : "drop";
    entries.push_back(std::to_string(entry.frame) + " " + std::to_string(entry.sighting) + " " + action);
  }
  return join(entries, "; ");
}

std::string describe(const Override& entry) {
  const std::string sighting = "sighting " + std::to_string(entry.sighting);
  return "Frame " + std::to_string(entry.frame) + ": " +
         (entry.outcome == Outcome::matched
              ? "match " + sighting + " to landmark " + std::to_string(entry.landmark)
          : entry.outcome == Outcome::fresh ? "make " + sighting + " new"
                                            : "drop " + sighting);
}

}  // namespace slamscope
