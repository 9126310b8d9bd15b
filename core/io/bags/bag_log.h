#pragma once

#include "core/io/files/log_files.h"
#include "core/io/recipes/draft.h"
#include "core/log/log.h"

namespace slamscope::bags {

/// A sound bag in which nothing tells how a robot moved. Its account lists what it does hold.
class NoDriveInBag : public InputError {
 public:
  NoDriveInBag(const std::string& message, Log listing)
      : InputError(message), listing_(std::make_shared<const Log>(std::move(listing))) {}
  /// It has no frames.
  [[nodiscard]] const Log& listing() const { return *listing_; }

 private:
  std::shared_ptr<const Log> listing_;
};

/// Wheels whose size nothing in the bag tells.
class UnknownWheelSize : public InputError {
 public:
  UnknownWheelSize(const std::string& message, std::vector<std::string> parameters)
      : InputError(message),
        parameters_(std::make_shared<const std::vector<std::string>>(std::move(parameters))) {}

  /// Those that the user must set.
  [[nodiscard]] const std::vector<std::string>& parameters() const { return *parameters_; }

 private:
  std::shared_ptr<const std::vector<std::string>> parameters_;
};

[[nodiscard]] bool is_bag(const LogFiles& files);

/// `import` holds the `import.*` parameters.
[[nodiscard]] Log read_bag(const LogFiles& files, const Assignments& import, const Progress& progress);

/// The topics to choose from, and each message of no standard type as a table.
[[nodiscard]] recipes::Draft draft_of_bag(const LogFiles& files, const Assignments& import,
                                          const Progress& progress);

}  // namespace slamscope::bags
