#include "core/log/repeats.h"

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <utility>

namespace slamscope {
namespace {

/// A missing half, or no return, is NaN in both.
template <typename Numbers>
bool same_numbers(const Numbers& a, const Numbers& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
}

template <typename Reading, typename Same>
void drop_if_repeated(Reading& reading, Reading& latest, std::size_t& count, const Same& same) {
  if (!reading) return;
  if (latest && same(*reading, *latest)) {
    reading.reset();
    ++count;
  } else {
    latest = reading;
  }
}

/// A sighting with an id is held against that landmark's last; one without, against all that its sensor last
/// reported.
class SightingHistory {
 public:
  std::size_t drop_repeats(std::vector<Sighting>& sightings, int stream) {
    if (std::ranges::count(sightings, stream, &Sighting::stream) == 0) return 0;
    std::vector<Sighting> kept;
    const std::vector<Sighting> last_report = std::exchange(last_report_, sightings);
    for (const Sighting& sighting : sightings) {
      if (sighting.stream != stream) {
        kept.push_back(sighting);
        continue;
      }
      const auto is_copy = [&](const Sighting& other) {
        return other.stream == stream && other.id == sighting.id && same_numbers(other.value, sighting.value);
      };
      bool repeated = false;
      if (sighting.id >= 0) {
        const auto [latest, is_first] = by_id_.try_emplace(sighting.id, sighting);
        repeated = !is_first && is_copy(std::exchange(latest->second, sighting));
      } else {
        repeated = std::any_of(last_report.begin(), last_report.end(), is_copy) ||
                   std::any_of(kept.begin(), kept.end(), is_copy);
      }
      if (!repeated) kept.push_back(sighting);
    }
    const std::size_t dropped = sightings.size() - kept.size();
    sightings = std::move(kept);
    return dropped;
  }

 private:
  std::unordered_map<int, Sighting> by_id_;
  std::vector<Sighting> last_report_;
};

}  // namespace

RepeatCount drop_repeats(Log& log) {
  RepeatCount count;
  std::vector<SightingHistory> histories(log.stream_count());
  std::vector<std::shared_ptr<const Scan>> latest_scans(log.stream_count());
  Frame latest;
  for (Frame& frame : log.frames) {
    for (int i = 0; i < log.stream_count(); ++i)
      count.sightings += histories[i].drop_repeats(frame.sightings, i);
    drop_if_repeated(frame.scan, latest_scans[frame.scan ? frame.scan->stream : 0], count.scans,
                     [](const Scan& a, const Scan& b) { return same_numbers(a.ranges, b.ranges); });
    drop_if_repeated(frame.gps, latest.gps, count.fixes, std::equal_to<>());
    drop_if_repeated(frame.compass, latest.compass, count.headings, std::equal_to<>());
  }
  return count;
}

std::string describe(const RepeatCount& count) {
  std::string text;
  for (const auto& [number, what] : {std::pair{count.sightings, " sightings"},
                                     {count.scans, " scans"},
                                     {count.fixes, " GPS fixes"},
                                     {count.headings, " compass readings"}}) {
    if (number > 0) text += (text.empty() ? "" : " and ") + std::to_string(number) + what;
  }
  return text;
}

}  // namespace slamscope
