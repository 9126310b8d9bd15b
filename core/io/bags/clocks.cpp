#include "core/io/bags/clocks.h"

#include <algorithm>

#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/math/statistics.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

constexpr std::chrono::seconds longest_latency{2};  // from a reading to its message
constexpr std::chrono::seconds longest_lead{1};     // of a stamp over the odometry's, which is late itself
constexpr std::chrono::seconds wild_stamp{10};

/// One of the times itself, as a double cannot hold a Unix time to the nanosecond.
Nanoseconds median_time(const std::vector<Nanoseconds>& times) {
  std::vector<double> seconds(times.size());
  std::ranges::transform(times, seconds.begin(), in_seconds);
  const std::optional<double> middle = upper_median(std::move(seconds));
  return middle ? *std::ranges::find(times, *middle, in_seconds) : Nanoseconds();
}

/// Without the stamps that are zero, or far from those on both sides.
std::vector<Timing> believable(const std::vector<Timing>& timings) {
  std::vector<Timing> stamped = timings;
  std::erase_if(stamped, [](const Timing& timing) { return timing.stated == Nanoseconds(); });
  const auto lead = [&](std::size_t i) { return stamped[i].stated - stamped[i].received; };
  std::vector<Timing> kept;
  for (std::size_t i = 0; i < stamped.size(); ++i) {
    const std::size_t first = stamped.size() < 3 ? 0 : std::clamp<std::size_t>(i, 1, stamped.size() - 2) - 1;
    if (stamped.size() < 3 ||
        abs(lead(i) - median_time({lead(first), lead(first + 1), lead(first + 2)})) < wild_stamp)
      kept.push_back(stamped[i]);
  }
  return kept;
}

/// In a bag that a script wrote, the receive times span far less than the header stamps, and mean nothing.
bool was_written_at_once(const std::vector<Timing>& stamped) {
  return !stamped.empty() && stamped.back().received - stamped.front().received <
                                 (stamped.back().stated - stamped.front().stated) / 20;
}

}  // namespace

Nanoseconds Clocks::on_reference(Nanoseconds received) const {
  if (reference_.empty()) return received;
  const auto after = std::ranges::upper_bound(reference_, received, {}, &Timing::received);
  if (after == reference_.begin()) return after->stated + received - after->received;
  const Timing& before = after[-1];
  if (after == reference_.end()) return before.stated + received - before.received;
  const double share = in_seconds(received - before.received) / in_seconds(after->received - before.received);
  return before.stated + from_seconds(share * in_seconds(after->stated - before.stated));
}

std::string Clocks::why_not_stamps(const std::vector<Timing>& stamped, Nanoseconds lead) const {
  std::size_t advances = 0;
  for (std::size_t i = 1; i < stamped.size(); ++i) {
    const Nanoseconds step = stamped[i].stated - stamped[i - 1].stated;
    const Nanoseconds waited = stamped[i].received - stamped[i - 1].received;
    if (step < -longest_latency || ((step - wild_stamp) / 20 > waited && !was_written_at_once(stamped)))
      return "its header stamps jump by " + format_number(in_seconds(step), 4) + " s";
    advances += step != Nanoseconds() || waited == Nanoseconds() ? 1 : 0;
  }
  if (stamped.size() > 2 &&
      (20 * advances < stamped.size() || stamped.front().stated == stamped.back().stated) &&
      stamped.back().received - stamped.front().received > longest_latency)
    return "its header stamps stand still";
  const bool is_off = lead < -longest_latency || lead > longest_lead;
  if (!has_reference_ || !is_off || was_written_at_once(reference_)) return {};
  return "its header stamps are " + format_number(in_seconds(abs(lead)), 4) + " s " +
         (lead.count() < 0 ? "behind" : "ahead of") + " the odometry's clock";
}

std::vector<Nanoseconds> Clocks::times(const std::string& topic, const std::vector<Timing>& timings) {
  const std::vector<Timing> stamped = believable(timings);
  std::vector<Nanoseconds> leads;
  leads.reserve(stamped.size());
  for (const Timing& timing : stamped) leads.push_back(timing.stated - on_reference(timing.received));
  Nanoseconds lead = median_time(leads);
  const bool has_stamps = 2 * stamped.size() > timings.size();
  const std::string doubt = has_stamps ? why_not_stamps(stamped, lead) : "";
  const bool trusted = has_stamps && doubt.empty();
  if (!has_reference_ && trusted) reference_ = stamped;
  if (!has_reference_ || !trusted) lead = {};
  has_reference_ = true;

  if (!doubt.empty()) {
    doubts_.push_back(topic + " goes by the times at which it was received, as " + doubt + ".");
  } else {
    (trusted ? by_stamp_ : unstamped_).push_back(topic);
  }
  if (trusted && stamped.size() < timings.size())
    doubts_.push_back(topic + ": the receive time stands in for " +
                      counted(timings.size() - stamped.size(), "header stamp") +
                      " of zero, or far from the rest.");
  std::vector<Nanoseconds> result;
  auto next = stamped.begin();
  for (const Timing& timing : timings) {
    const bool is_good = trusted && next != stamped.end() && next->stated == timing.stated;
    result.push_back(is_good ? (next++)->stated : on_reference(timing.received) + lead);
  }
  return result;
}

void Clocks::report(std::vector<std::string>& notices, Ledger& ledger) const {
  if (!by_stamp_.empty())
    ledger.assumed("The times are the header stamps for " + join(by_stamp_, ", ") + ".");
  if (!unstamped_.empty())
    ledger.assumed("The times are the receive times for " + join(unstamped_, ", ") +
                   ", where header stamps are missing or zero.");
  notices.insert(notices.end(), doubts_.begin(), doubts_.end());
}

}  // namespace slamscope::bags
