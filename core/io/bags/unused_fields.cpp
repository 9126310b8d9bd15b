#include "core/io/bags/unused_fields.h"

#include <algorithm>
#include <mutex>

#include "core/io/bags/fields.h"
#include "core/io/bags/transforms.h"
#include "core/platform/input_error.h"

namespace slamscope::bags {
namespace {

class FieldCache {
 public:
  FieldCache(LogFiles files, std::filesystem::path definitions, Clocks clocks)
      : files_(std::move(files)), definitions_(std::move(definitions)), clocks_(std::move(clocks)) {}

  std::shared_ptr<const UnusedSignal::Samples> samples(std::size_t topic, std::size_t column, std::size_t row,
                                                       const Progress& progress) {
    const std::scoped_lock lock(mutex_);
    auto& samples = read_[{topic, column, row}];
    if (!samples) samples = read(topic, column, row, progress);
    return samples;
  }

 private:
  std::shared_ptr<const UnusedSignal::Samples> read(std::size_t number, std::size_t column, std::size_t row,
                                                    const Progress& progress) {
    Recording recording(files_, definitions_, progress.part(0, 0.5));
    const auto& topics = recording.bag().topics;
    if (number >= topics.size() || recording.type(topics[number]) == nullptr)
      throw InputError("the bag has changed; reload it");
    recording.complete({&topics[number]}, progress.part(0.5, 1));
    const Fields fields(*recording.type(topics[number]));
    if (column >= fields.names().size()) throw InputError("the bag has changed; reload it");
    std::vector<Timing> timings;
    auto samples = std::make_shared<UnusedSignal::Samples>();
    recording.each(topics[number], [&](const Value& message, const Timing& timing) {
      timings.push_back(timing);
      samples->emplace_back(0, fields.number(message, row, column));
    });
    const std::vector<Nanoseconds> times = Clocks(clocks_).times(topics[number].name, timings);
    for (std::size_t i = 0; i < times.size(); ++i) (*samples)[i].first = Timestamp(times[i]).as_stamp();
    std::ranges::stable_sort(*samples, {}, &UnusedSignal::Samples::value_type::first);
    return samples;
  }

  LogFiles files_;
  std::filesystem::path definitions_;
  Clocks clocks_;
  std::mutex mutex_;
  std::map<std::array<std::size_t, 3>, std::shared_ptr<const UnusedSignal::Samples>> read_;
};

}  // namespace

void offer_fields(Recording& recording, const LogFiles& files, const std::filesystem::path& definitions,
                  const Clocks& clocks, Log& log) {
  constexpr std::size_t most_signals = 5000;
  constexpr std::size_t longest_list = 16;  // as of joints; the beams of a scan are no signals
  // It outlives this reading, and so its ledger.
  const auto cache = std::make_shared<FieldCache>(LogFiles(files.opened()), definitions, clocks);
  const auto& topics = recording.bag().topics;
  for (std::size_t number = 0; number < topics.size() && log.unused_signals.size() < most_signals; ++number) {
    const Topic& topic = topics[number];
    if (topic.count < 2 || topic.messages.empty() || is_transforms(topic) ||
        recording.type(topic) == nullptr || mentions(topic.type, "rosgraph rcl_interfaces"))
      continue;
    const std::optional<Value> first =
        decode(*recording.type(topic), topic.messages[0].bytes, topic.encoding == "cdr");
    const Fields fields(*recording.type(topic));
    for (std::size_t column = 0; first && column < fields.names().size(); ++column) {
      const bool is_listed = fields.is_listed(column);
      const std::size_t rows = !is_listed                               ? 1
                               : fields.rows_in(*first) <= longest_list ? fields.rows_in(*first)
                                                                        : 0;
      for (std::size_t row = 0; row < rows; ++row) {
        if (std::isnan(fields.number(*first, row, column))) continue;
        log.unused_signals.push_back(
            {frame_named(topic.name) + "." + fields.names()[column] +
                 (is_listed ? "." + std::to_string(row) : ""),
             [=](const Progress& progress) { return cache->samples(number, column, row, progress); }});
      }
    }
  }
}

}  // namespace slamscope::bags
