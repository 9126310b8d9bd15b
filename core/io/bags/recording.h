#pragma once

#include <chrono>
#include <map>
#include <set>

#include "core/io/bags/decoding.h"
#include "core/io/text/stamp.h"
#include "core/platform/input_error.h"

namespace slamscope::bags {

using Nanoseconds = std::chrono::nanoseconds;

[[nodiscard]] inline double in_seconds(Nanoseconds time) { return static_cast<double>(time.count()) / 1e9; }
[[nodiscard]] inline Nanoseconds from_seconds(double seconds) {
  return Nanoseconds(std::llround(seconds * 1e9));
}

/// When a message was recorded, and what its header says: 0 if it has none.
struct Timing {
  Nanoseconds received{};
  Nanoseconds stated{};
};

/// Of anything with a header.
[[nodiscard]] Nanoseconds stamp_of(const Value& message);
/// Without the slash that ROS 1 allowed in front.
[[nodiscard]] std::string frame_named(std::string_view text);

/// Most of a topic's messages do not fit its definition.
class UndecodableTopic : public InputError {
 public:
  using InputError::InputError;
};

/// A bag's topics as decoded messages. One pass over the files usually serves: it keeps the first megabytes
/// of whatever could be wanted, and only a topic that is asked for and outgrew that is read again.
class Recording {
 public:
  using Visitor = std::function<void(const Value&, const Timing&)>;

  /// `definitions` is the value of `import.messages`.
  Recording(const LogFiles& files, const std::filesystem::path& definitions, const Progress& progress);

  [[nodiscard]] const Bag& bag() const { return bag_; }
  [[nodiscard]] const std::set<std::filesystem::path>& definition_files() const {
    return workspaces_.files();
  }
  /// Null, with `why_undefined`, if the topic cannot be decoded.
  [[nodiscard]] const Type* type(const Topic& topic);
  [[nodiscard]] std::string why_undefined(const Topic& topic);

  void complete(const std::set<const Topic*>& topics, const Progress& progress);

  /// Visits the messages that are held, in the order received. Throws an InputError if they do not fit their
  /// definition; a few that do not are left out, with a notice.
  void each(const Topic& topic, const Visitor& visit);
  /// The same for messages that are too large to hold. It reads the files again, and visits them in that
  /// order.
  void stream(const Topic& topic, const Visitor& visit, const Progress& progress);

  std::vector<std::string> notices;
  /// Asked between messages, for Cancel.
  Progress heartbeat;

 private:
  struct Decoder {
    std::shared_ptr<const Type> type;
    std::string fault;
  };

  const Decoder& decoder(const Topic& topic);
  const Type& layout_of(const Topic& topic);
  void report_unfit(const Topic& topic, std::size_t unfit, std::size_t count);

  LogFiles files_;
  Workspaces workspaces_;
  Bag bag_;
  std::map<const Topic*, Decoder> decoders_;
};

[[nodiscard]] bool is_transforms(const Topic& topic);

/// The frame of a topic's first message; empty if it names none.
[[nodiscard]] std::string frame_of_topic(Recording& recording, const Topic& topic);

}  // namespace slamscope::bags
