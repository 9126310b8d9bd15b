#include "core/signals/plot_spec.h"

#include <algorithm>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

std::vector<PlotSpec> parse_plots(std::string_view text) {
  std::vector<PlotSpec> plots;
  for (const std::string_view entry : split(text, ";")) {
    std::vector<std::string_view> words = split(entry, ", \t");
    PlotSpec& plot = plots.emplace_back();
    plot.is_histogram = !words.empty() && words[0] == "histogram";
    if (!plot.is_histogram && words.size() > 2 && words.end()[-2] == "vs") {
      plot.against = words.back();
      words.resize(words.size() - 2);
    }
    plot.names.assign(words.begin() + (plot.is_histogram ? 1 : 0), words.end());
    if (plot.names.empty() || std::ranges::count(plot.names, "vs") > 0)
      throw InputError(in_quotes(entry) +
                       " is not a plot; expected something like \"pose.x, truth.x\", \"pose.y vs pose.x\" or "
                       "\"histogram nis\"");
  }
  if (plots.size() > most_plots)
    throw InputError("there is room for " + std::to_string(most_plots) + " plots");
  return plots;
}

std::string format_plots(const std::vector<PlotSpec>& plots) {
  std::vector<std::string> entries;
  entries.reserve(plots.size());
  for (const PlotSpec& plot : plots)
    entries.push_back((plot.is_histogram ? "histogram " : "") + join(plot.names, ", ") +
                      (plot.against.empty() ? "" : " vs " + plot.against));
  return join(entries, "; ");
}

std::vector<std::string> signals_in(const std::vector<PlotSpec>& plots) {
  std::vector<std::string> all;
  const auto add = [&](const std::string& name) {
    if (!name.empty() && std::ranges::count(all, name) == 0) all.push_back(name);
  };
  for (const PlotSpec& plot : plots) {
    for (const std::string& name : plot.names) add(name);
    add(plot.against);
  }
  return all;
}

}  // namespace slamscope
