#include "core/io/bags/recording.h"

#include <algorithm>

#include "core/io/bags/bag_limits.h"
#include "core/io/text/table_use.h"

namespace slamscope::bags {
namespace {

/// Keeps the sum of three times within 64 bits [s]. A stamp of 32 bits ends in 2038.
constexpr double latest_time = 3e9;

/// How many bytes of each topic the first pass keeps, before it is known which topics are used.
std::function<std::size_t(const Topic&)> first_pass_budget() {
  return [spare = 96 * limits::megabyte](const Topic& topic) mutable -> std::size_t {
    constexpr std::size_t sample = 32768;
    const auto is = [&](const char* word) { return topic.type.find(word) != std::string::npos; };
    if (is("Image") || is("PointCloud") || is("OccupancyGrid")) return 0;
    if (is("nav_msgs/Odometry") || is("LaserScan") || is("NavSatFix") || is("/Imu") || is_transforms(topic))
      return 64 * limits::megabyte;
    const std::size_t room = std::max(sample, spare / 16);
    spare -= std::min(spare, room);
    return room;
  };
}

}  // namespace

bool is_transforms(const Topic& topic) {
  return topic.type == "tf2_msgs/TFMessage" || topic.type == "tf/tfMessage";
}

Nanoseconds stamp_of(const Value& message) {
  const Value& stamp = message["header"] ? message["header"]["stamp"] : message["stamp"];
  const double seconds = stamp["sec"].number;
  const double nanoseconds = stamp["nanosec"].number;
  if (!(seconds >= 0 && nanoseconds >= 0 && seconds + nanoseconds / 1e9 < latest_time)) return {};
  return from_seconds(seconds - std::floor(seconds)) +
         std::chrono::seconds(static_cast<std::int64_t>(seconds)) + Nanoseconds(std::llround(nanoseconds));
}

std::string frame_named(std::string_view text) {
  return std::string(text.substr(text.starts_with('/') ? 1 : 0));
}

std::string frame_of_topic(Recording& recording, const Topic& topic) {
  const std::optional<Value> first =
      topic.messages.empty()
          ? std::nullopt
          : decode(*recording.type(topic), topic.messages[0].bytes, topic.encoding == "cdr");
  return first ? frame_named((*first)["header"]["frame_id"].text) : "";
}

Recording::Recording(const LogFiles& files, std::filesystem::path definitions, const Progress& progress)
    : heartbeat(progress.part(1, 1)),
      files_(files),
      definitions_(std::move(definitions)),
      bag_(first_pass_budget()) {
  std::error_code absent;
  if (!definitions_.empty() && !std::filesystem::is_directory(definitions_, absent))
    throw InputError("import.messages: " + definitions_.string() + " is no folder");
  read_files(files, bag_, progress);
  notices = bag_.notices;
}

const Recording::Decoder& Recording::decoder(const Topic& topic) {
  const auto [entry, is_new] = decoders_.try_emplace(&topic);
  try {
    if (is_new) entry->second.type = type_of(topic, definitions_);
  } catch (const InputError& error) {
    entry->second.fault = error.what();
  }
  return entry->second;
}

const Type* Recording::type(const Topic& topic) { return decoder(topic).type.get(); }
std::string Recording::why_undefined(const Topic& topic) { return decoder(topic).fault; }

void Recording::complete(const std::set<const Topic*>& topics, const Progress& progress) {
  const auto is_lacking = [&](const Topic& found) {
    return std::ranges::any_of(topics, [&](const Topic* topic) {
      return !topic->is_whole() && topic->name == found.name && topic->type == found.type;
    });
  };
  if (std::ranges::none_of(bag_.topics, is_lacking)) return;
  Bag again([&](const Topic& topic) { return is_lacking(topic) ? wanted_bytes + message_bytes : 0; });
  read_files(files_, again, progress);
  if (again.topics.size() != bag_.topics.size()) throw InputError("the bag changed while it was read");
  for (std::size_t i = 0; i < again.topics.size(); ++i) {
    if (!is_lacking(bag_.topics[i])) continue;
    if (!again.topics[i].is_whole())
      limits::check_bytes(message_bytes + 1, message_bytes, again.topics[i].name, "a message");
    bag_.topics[i].messages = std::move(again.topics[i].messages);
    bag_.topics[i].count = again.topics[i].count;
  }
}

void Recording::each(const Topic& topic, const std::function<void(const Value&, const Timing&)>& visit) {
  const Type* const layout = type(topic);
  if (layout == nullptr) throw InputError(topic.name + ": " + why_undefined(topic));
  std::size_t unfit = 0;
  std::size_t done = 0;
  for (const Message& message : topic.messages) {
    if (++done % 1024 == 0) heartbeat.report(1);
    if (const std::optional<Value> value = decode(*layout, message.bytes, topic.encoding == "cdr")) {
      visit(*value, {std::clamp(Nanoseconds(message.received), Nanoseconds(), from_seconds(latest_time)),
                     stamp_of(*value)});
    } else {
      ++unfit;
    }
  }
  if (unfit == 0) return;
  const std::string sentence = topic.name + ": " + std::to_string(unfit) + " of " + counted(done, "message") +
                               " cannot be decoded as " + topic.type;
  if (2 * unfit > done)
    throw UndecodableTopic(sentence +
                           (topic.definition.empty()
                                ? "; the definition in import.messages must be the one that was recorded"
                                : "; the bag is damaged"));
  if (const std::string notice = sentence + ", and are left out. The bag may be damaged.";
      std::ranges::count(notices, notice) == 0)
    notices.push_back(notice);
}

}  // namespace slamscope::bags
