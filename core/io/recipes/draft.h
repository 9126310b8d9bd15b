#pragma once

#include "core/io/tables/import_choices.h"
#include "core/log/log.h"
#include "core/platform/progress.h"

namespace slamscope::recipes {

/// The topics of a ROS bag that can play one role, and those that do.
struct TopicChoice {
  struct Offer {
    std::string name;
    std::string type;
    std::size_t count = 0;
  };

  std::string role;
  std::vector<Offer> offers;
  std::string chosen;  ///< with spaces between them, or "none"
  bool takes_several = false;
};

/// The simplest kind of recipe, which a user makes by giving each column of some tables a meaning.
struct Draft {
  std::vector<TablePreview> tables;
  bool totals = false;
  bool hold = false;
  bool is_for_bag = false;  ///< then each table is a topic
  std::vector<TopicChoice> topics = {};
  Assignments clocks = {};  ///< "header" or "receive", by topic without its first slash

  /// Columns with the same meaning become a list.
  [[nodiscard]] std::string text() const;

  /// Takes the choices of a recipe. False, with nothing changed, if it says more than a draft can.
  bool adopt(const std::string& recipe);
};

/// The tables of a file or folder, with the meanings that their headers or `import` give them. Empty if none
/// is a table of numbers.
[[nodiscard]] Draft draft_for(const std::filesystem::path& path, const Assignments& import,
                              const Progress& progress);

}  // namespace slamscope::recipes
