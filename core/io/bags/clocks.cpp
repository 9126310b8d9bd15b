#include "core/io/bags/clocks.h"

#include <algorithm>

#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

constexpr Stamp longest_latency = 2;  // from a reading to its message [s]
constexpr Stamp longest_lead = 1;     // of a stamp over the odometry's, which is late itself [s]
constexpr Stamp wild_stamp = 10;      // [s]

Stamp middle_of(std::vector<Stamp> values) {
  if (values.empty()) return 0;
  std::nth_element(values.begin(), values.begin() + std::ssize(values) / 2, values.end());
  return values[values.size() / 2];
}

/// Without the stamps that are zero, or far from those on both sides.
std::vector<Timing> believable(const std::vector<Timing>& timings) {
  std::vector<Timing> stamped = timings;
  std::erase_if(stamped, [](const Timing& timing) { return timing.stated == 0; });
  const auto lead = [&](std::size_t i) { return stamped[i].stated - stamped[i].received; };
  std::vector<Timing> kept;
  for (std::size_t i = 0; i < stamped.size(); ++i) {
    const std::size_t first = stamped.size() < 3 ? 0 : std::clamp<std::size_t>(i, 1, stamped.size() - 2) - 1;
    if (stamped.size() < 3 ||
        std::abs(lead(i) - middle_of({lead(first), lead(first + 1), lead(first + 2)})) < wild_stamp)
      kept.push_back(stamped[i]);
  }
  return kept;
}

/// A bag that a script wrote has the script's pace for its receive times.
bool was_written_at_once(const std::vector<Timing>& stamped) {
  return !stamped.empty() && 20 * (stamped.back().received - stamped.front().received) <
                                 stamped.back().stated - stamped.front().stated;
}

}  // namespace

Stamp Clocks::on_reference(Stamp received) const {
  if (reference_.empty()) return received;
  const auto after = std::ranges::upper_bound(reference_, received, {}, &Timing::received);
  if (after == reference_.begin()) return after->stated + received - after->received;
  const Timing& before = after[-1];
  if (after == reference_.end()) return before.stated + received - before.received;
  return before.stated +
         (received - before.received) / (after->received - before.received) * (after->stated - before.stated);
}

std::string Clocks::why_not_stamps(const std::vector<Timing>& stamped, Stamp lead) const {
  std::size_t advances = 0;
  for (std::size_t i = 1; i < stamped.size(); ++i) {
    const Stamp step = stamped[i].stated - stamped[i - 1].stated;
    const Stamp waited = stamped[i].received - stamped[i - 1].received;
    if (step < -longest_latency || (step > 20 * waited + wild_stamp && !was_written_at_once(stamped)))
      return "its header stamps jump by " + format_number(static_cast<double>(step), 4) + " s";
    advances += step != 0 || waited == 0 ? 1 : 0;
  }
  if (stamped.size() > 2 &&
      (20 * advances < stamped.size() || stamped.front().stated == stamped.back().stated) &&
      stamped.back().received - stamped.front().received > longest_latency)
    return "its header stamps stand still";
  const bool is_off = lead < -longest_latency || lead > longest_lead;
  if (!has_reference_ || !is_off || was_written_at_once(reference_)) return {};
  return "its header stamps are " + format_number(static_cast<double>(std::abs(lead)), 4) + " s " +
         (lead < 0 ? "behind" : "ahead of") + " the odometry's clock";
}

std::vector<Stamp> Clocks::times(const std::string& topic, const std::vector<Timing>& timings) {
  const std::vector<Timing> stamped = believable(timings);
  std::vector<Stamp> leads;
  leads.reserve(stamped.size());
  for (const Timing& timing : stamped) leads.push_back(timing.stated - on_reference(timing.received));
  Stamp lead = middle_of(std::move(leads));
  const bool has_stamps = 2 * stamped.size() > timings.size();
  const std::string doubt = has_stamps ? why_not_stamps(stamped, lead) : "";
  const bool trusted = has_stamps && doubt.empty();
  if (!has_reference_ && trusted) reference_ = stamped;
  if (!has_reference_ || !trusted) lead = 0;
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
  std::vector<Stamp> result;
  auto next = stamped.begin();
  for (const Timing& timing : timings) {
    const bool is_good = trusted && next != stamped.end() && next->stated == timing.stated;
    result.push_back(is_good ? (next++)->stated : on_reference(timing.received) + lead);
  }
  return result;
}

void Clocks::report(std::vector<std::string>& notices) const {
  if (!by_stamp_.empty())
    Ledger::assumed("The times are the header stamps for " + join(by_stamp_, ", ") + ".");
  if (!unstamped_.empty())
    Ledger::assumed("The times are the receive times for " + join(unstamped_, ", ") +
                    ", where header stamps are missing or zero.");
  notices.insert(notices.end(), doubts_.begin(), doubts_.end());
}

}  // namespace slamscope::bags
