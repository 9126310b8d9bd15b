#include "core/io/bags/recording.h"

#include <algorithm>

#include "core/io/bags/bag_limits.h"
#include "core/io/bags/unpacking.h"
#include "core/io/text/table_use.h"

namespace slamscope::bags {
namespace {

/// Keeps the sum of three times within 64 bits [s]. A stamp of 32 bits ends in 2038.
constexpr double latest_time = 3e9;

/// How many bytes of each topic the first pass keeps, before it is known which topics are used.
std::function<void(Topic&)> first_pass_budget() {
  return [spare = 96 * limits::megabyte](Topic& topic) mutable {
    constexpr std::size_t sample = 32768;
    const auto is = [&](const char* word) { return topic.type.find(word) != std::string::npos; };
    if (is("Image") || is("PointCloud") || is("OccupancyGrid")) return;
    if (is("nav_msgs/Odometry") || is("LaserScan") || is("NavSatFix") || is("/Imu") || is_transforms(topic)) {
      topic.room = 64 * limits::megabyte;
      return;
    }
    topic.room = std::max(sample, spare / 16);
    spare -= std::min(spare, topic.room);
  };
}

bool is_same_topic(const Topic& a, const Topic& b) {
  return a.name == b.name && a.type == b.type && a.encoding == b.encoding;
}

/// False if the bytes do not fit.
bool visit_message(const Topic& topic, const Type& layout, std::int64_t received, std::string_view bytes,
                   const Recording::Visitor& visit) {
  const std::optional<Value> value = decode(layout, bytes, topic.encoding == "cdr");
  if (value)
    visit(*value,
          {std::clamp(Nanoseconds(received), Nanoseconds(), from_seconds(latest_time)), stamp_of(*value)});
  return value.has_value();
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

Recording::Recording(const LogFiles& files, const std::filesystem::path& definitions,
                     const Progress& progress)
    : heartbeat(progress.part(1, 1)), files_(files), workspaces_(definitions), bag_(first_pass_budget()) {
  std::error_code absent;
  if (!definitions.empty() && !std::filesystem::is_directory(definitions, absent))
    throw InputError("import.messages: " + definitions.string() + " is not a folder");
  read_files(files, bag_, progress);
  notices = bag_.notices;
}

const Recording::Decoder& Recording::decoder(const Topic& topic) {
  const auto [entry, is_new] = decoders_.try_emplace(&topic);
  try {
    if (is_new) entry->second.type = type_of(topic, workspaces_);
  } catch (const InputError& error) {
    entry->second.fault = error.what();
  }
  return entry->second;
}

const Type* Recording::type(const Topic& topic) { return decoder(topic).type.get(); }
std::string Recording::why_undefined(const Topic& topic) { return decoder(topic).fault; }

void Recording::complete(const std::set<const Topic*>& topics, const Progress& progress) {
  const auto is_lacking = [&](const Topic& found) {
    return std::ranges::any_of(
        topics, [&](const Topic* topic) { return !topic->is_whole() && is_same_topic(*topic, found); });
  };
  if (std::ranges::none_of(bag_.topics, is_lacking)) return;
  Bag again([&](Topic& topic) { topic.room = is_lacking(topic) ? wanted_bytes + message_bytes : 0; });
  read_files(files_, again, progress);
  for (Topic& topic : bag_.topics) {
    if (!is_lacking(topic)) continue;
    const auto read =
        std::ranges::find_if(again.topics, [&](const Topic& other) { return is_same_topic(topic, other); });
    if (read == again.topics.end()) throw InputError("the bag changed while it was read");
    if (!read->is_whole()) limits::check_bytes(message_bytes + 1, message_bytes, topic.name, "a message");
    topic.messages = std::move(read->messages);
    topic.count = read->count;
  }
}

const Type& Recording::layout_of(const Topic& topic) {
  const Type* const layout = type(topic);
  if (layout == nullptr) throw InputError(topic.name + ": " + why_undefined(topic));
  return *layout;
}

void Recording::each(const Topic& topic, const Visitor& visit) {
  const Type& layout = layout_of(topic);
  std::size_t unfit = 0;
  std::size_t done = 0;
  for (const Message& message : topic.messages) {
    if (++done % 1024 == 0) heartbeat.report(1);
    unfit += visit_message(topic, layout, message.received, message.bytes, visit) ? 0 : 1;
  }
  report_unfit(topic, unfit, done);
}

void Recording::stream(const Topic& topic, const Visitor& visit, const Progress& progress) {
  const Type& layout = layout_of(topic);
  Unpacker unpacker;
  std::size_t done = 0;
  std::size_t unfit = 0;
  Bag again([&](Topic& found) {
    if (!is_same_topic(topic, found)) return;
    found.room = cloud_bytes;
    found.sink = [&](std::int64_t received, std::string_view bytes) {
      if (topic.encoding == "cdr" && is_zstd(bytes))
        bytes = unpacker.unpack("zstd", bytes, std::nullopt, topic.name);
      ++done;
      unfit += visit_message(topic, layout, received, bytes, visit) ? 0 : 1;
    };
  });
  read_files(files_, again, progress);
  if (done < topic.count)
    notices.push_back(topic.name + ": messages of over " + std::to_string(cloud_bytes / limits::megabyte) +
                      " MB are left out: " + std::to_string(topic.count - done) + ".");
  report_unfit(topic, unfit, done);
}

void Recording::report_unfit(const Topic& topic, std::size_t unfit, std::size_t count) {
  if (unfit == 0) return;
  const std::string sentence = topic.name + ": " + std::to_string(unfit) + " of " +
                               counted(count, "message") + " cannot be decoded as " + topic.type;
  if (2 * unfit > count)
    throw UndecodableTopic(sentence +
                           (topic.definition.empty()
                                ? "; give the message definition that it was recorded with (import.messages)"
                                : "; the bag is damaged"));
  if (const std::string notice = sentence + ", and are left out. The bag may be damaged.";
      std::ranges::count(notices, notice) == 0)
    notices.push_back(notice);
}

}  // namespace slamscope::bags
