#include "core/io/tables/unused_columns.h"

#include <algorithm>
#include <cmath>

#include "core/io/text/numbers.h"

namespace slamscope {

void offer_unused_columns(const std::vector<TimedRows>& tables, Log& log) {
  constexpr std::size_t most = 200;
  for (const auto& [table, times] : tables) {
    const std::vector<std::string>& names = table.column_names();
    for (std::size_t column = 0; column < names.size() && log.unused_signals.size() < most; ++column) {
      auto samples = std::make_shared<UnusedSignal::Samples>();
      for (const auto& [row, time] : times) {
        if (table.is_taken(row, column) || names[column].empty()) {
          samples->clear();
          break;
        }
        const std::optional<double> value = table.value(row, column);
        if (value && std::isfinite(*value)) samples->emplace_back(time.as_stamp(), *value);
      }
      if (samples->empty()) continue;
      std::ranges::stable_sort(*samples, {}, &UnusedSignal::Samples::value_type::first);
      const bool is_taken = std::ranges::count(log.unused_signals, names[column], &UnusedSignal::name) > 0;
      log.unused_signals.push_back({(is_taken ? table.name() + "." : "") + names[column],
                                    [samples](const Progress&) { return samples; }});
    }
  }
}

}  // namespace slamscope
