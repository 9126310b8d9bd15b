#include "core/io/bags/clocks.h"

#include <algorithm>

#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/math/statistics.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::bags {
namespace {

constexpr std::chrono::seconds longest_latency{2};  // from a reading to its message
constexpr std::chrono::seconds longest_lead{1};     // of a stamp over the odometry's, which is late itself
constexpr std::chrono::seconds wild_stamp{10};
constexpr std::chrono::milliseconds steady_latency{
    500};  // one that varies by more is a queue, and no other clock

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

/// A recorder on simulated time reads 0 until the first /clock message reaches it.
void mend_zero_receive_times(std::vector<Timing>& timings) {
  const auto first =
      std::ranges::find_if(timings, [](const Timing& timing) { return timing.received != Nanoseconds(); });
  if (first == timings.end() || first->received < longest_latency) return;
  for (Timing& timing : std::span(timings.begin(), first)) {
    const bool is_stamped = timing.stated != Nanoseconds() && first->stated != Nanoseconds();
    timing.received = first->received -
                      (is_stamped ? std::clamp(first->stated - timing.stated, Nanoseconds(), first->received)
                                  : Nanoseconds());
  }
}

/// For each message, how much further ahead of the recorder the stamps get from there on than they did
/// before. It is small after a dropout, whose messages come late and in a burst, and large where the sender's
/// clock was set.
std::vector<Nanoseconds> lasting_gains(const std::vector<Timing>& stamped) {
  std::vector<Nanoseconds> gains(stamped.size());
  Nanoseconds most = Nanoseconds::min();
  for (std::size_t i = stamped.size(); i-- > 0;)
    gains[i] = most = std::max(most, stamped[i].stated - stamped[i].received);
  most = Nanoseconds::min();
  for (std::size_t i = 1; i < stamped.size(); ++i) {
    most = std::max(most, stamped[i - 1].stated - stamped[i - 1].received);
    gains[i] -= most;
  }
  return gains;
}

/// Whether these leads over the reference are those of late messages on the same clock.
bool is_latency(const std::vector<Nanoseconds>& leads) {
  constexpr std::chrono::seconds longest_queue{30};
  std::vector<double> seconds(leads.size());
  std::ranges::transform(leads, seconds.begin(), in_seconds);
  const Nanoseconds quick = from_seconds(quantile(seconds, 0.95).value_or(0));
  const Nanoseconds slow = from_seconds(quantile(seconds, 0.05).value_or(0));
  return quick > -longest_latency ||
         (quick - slow > steady_latency && quick > -wild_stamp && slow > -longest_queue);
}

}  // namespace

Assignments parse_clock_wishes(std::string_view text) {
  Assignments wishes;
  for (const std::string_view wish : split(text, ",;\n")) {
    const std::size_t equals = wish.rfind('=');
    const std::string clock = lower_case(trim(wish.substr(equals + 1)));
    if (equals == std::string_view::npos || (clock != "header" && clock != "receive" && clock != "auto"))
      throw InputError(in_quotes(wish) +
                       " chooses no clock; expected something like /scan=header or /odom=receive");
    wishes[frame_named(trim(wish.substr(0, equals)))] = clock;
  }
  return wishes;
}

Nanoseconds Clocks::on_reference(Nanoseconds received) const {
  if (reference_.empty()) return received;
  const auto after = std::ranges::upper_bound(reference_, received, {}, &Timing::received);
  if (after == reference_.begin()) return after->stated + received - after->received;
  const Timing& before = after[-1];
  if (after == reference_.end()) return before.stated + received - before.received;
  const double share = in_seconds(received - before.received) / in_seconds(after->received - before.received);
  return before.stated + from_seconds(share * in_seconds(after->stated - before.stated));
}

std::string Clocks::why_not_stamps(const std::vector<Timing>& stamped,
                                   const std::vector<Nanoseconds>& leads) const {
  const std::vector<Nanoseconds> gains = lasting_gains(stamped);
  std::size_t advances = 0;
  for (std::size_t i = 1; i < stamped.size(); ++i) {
    const Nanoseconds step = stamped[i].stated - stamped[i - 1].stated;
    const Nanoseconds waited = stamped[i].received - stamped[i - 1].received;
    if (step < -longest_latency ||
        ((step - wild_stamp) / 20 > waited && gains[i] > step / 2 && !was_written_at_once(stamped)))
      return "its header stamps jump by " + format_number(in_seconds(step), 4) + " s";
    advances += step != Nanoseconds() || waited == Nanoseconds() ? 1 : 0;
  }
  if (stamped.size() > 2 &&
      (20 * advances < stamped.size() || stamped.front().stated == stamped.back().stated) &&
      stamped.back().received - stamped.front().received > longest_latency)
    return "its header stamps stand still";
  const Nanoseconds lead = median_time(leads);
  const bool is_off = lead > longest_lead || !is_latency(leads);
  if (!has_reference_ || !is_off || was_written_at_once(reference_)) return {};
  return "its header stamps are " + format_number(in_seconds(abs(lead)), 4) + " s " +
         (lead.count() < 0 ? "behind" : "ahead of") + " the odometry's clock";
}

std::vector<Nanoseconds> Clocks::times(const std::string& topic, std::vector<Timing> timings) {
  const auto found = wishes_.find(frame_named(topic.substr(0, topic.find(' '))));
  const std::string wish = found == wishes_.end() ? "auto" : found->second;
  mend_zero_receive_times(timings);
  std::vector<Timing> stamped = wish == "auto" ? believable(timings) : timings;
  std::erase_if(stamped,
                [&](const Timing& timing) { return wish == "receive" || timing.stated == Nanoseconds(); });
  if (wish == "header" && stamped.empty() && !timings.empty())
    throw InputError(topic + " has no header stamps, so choose its receive times (import.clocks)");
  std::vector<Nanoseconds> leads;
  leads.reserve(stamped.size());
  for (const Timing& timing : stamped) leads.push_back(timing.stated - on_reference(timing.received));
  Nanoseconds lead = median_time(leads);
  const bool has_stamps = 2 * stamped.size() > timings.size() || wish == "header";
  const std::string doubt = has_stamps && wish == "auto" ? why_not_stamps(stamped, leads) : "";
  const bool trusted = has_stamps && doubt.empty();
  if (!has_reference_ && trusted) reference_ = stamped;
  if (!has_reference_ || !trusted) lead = {};
  has_reference_ = true;

  if (!doubt.empty()) {
    doubts_.push_back(topic + " uses its receive times, as " + doubt +
                      ". You can keep the header stamps instead (import.clocks=" +
                      topic.substr(0, topic.find(' ')) + "=header).");
  } else {
    (trusted ? by_stamp_ : wish == "receive" ? by_wish_ : unstamped_).push_back(topic);
  }
  if (trusted && stamped.size() < timings.size())
    doubts_.push_back(topic + ": the receive time replaces " +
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
  if (!by_wish_.empty())
    ledger.assumed("The times are the receive times for " + join(by_wish_, ", ") + ", as you chose.");
  notices.insert(notices.end(), doubts_.begin(), doubts_.end());
}

}  // namespace slamscope::bags
