#include <algorithm>

#include "core/io/bags/bag_choices.h"
#include "core/io/bags/bag_log.h"
#include "core/io/bags/fields.h"
#include "core/io/bags/streams.h"

namespace slamscope::bags {
namespace {

/// The first rows with the most fields filled, as a message's lists may be empty for a while.
TablePreview preview_of_topic(Recording& recording, const Topic& topic) {
  constexpr std::size_t shown = 12;
  Clocks clocks;
  const Table table = table_of_topic(recording, topic, clocks);
  TablePreview preview{topic.name, table.cells(0), std::vector<std::string>(table.width(0)), {}};
  std::size_t widest = 0;
  for (std::size_t row = 1; row < table.rows(); ++row) widest = std::max(widest, table.used_width(row));
  for (std::size_t row = 1; row < table.rows() && preview.rows.size() < shown; ++row) {
    if (table.used_width(row) == widest) preview.rows.push_back(table.cells(row));
  }
  return preview;
}

}  // namespace

recipes::Draft draft_of_bag(const LogFiles& files, const Assignments& import, const Progress& progress) {
  constexpr std::size_t most_tables = 12;
  BagChoices bag(files, import, progress);
  recipes::Draft draft;
  draft.is_for_bag = true;
  draft.clocks = bag.clock_wishes;
  for (std::size_t i = 0; i < role_names.size(); ++i) {
    const auto role = static_cast<Role>(i);
    std::vector<std::string> chosen;
    for (const Candidate& used : bag.chosen.used) {
      if (used.role == role) chosen.push_back(used.name);
    }
    recipes::TopicChoice choice{
        name_of_role(role), {}, chosen.empty() ? "none" : join(chosen, " "), takes_several(role)};
    for (const Candidate& candidate : bag.candidates) {
      if (candidate.role == role)
        choice.offers.push_back({candidate.name, candidate.topic->type, candidate.topic->count});
    }
    if (!choice.offers.empty()) draft.topics.push_back(std::move(choice));
  }
  for (const Topic& topic : bag.recording.bag().topics) {
    const bool is_standard =
        mentions(topic.type,
                 "sensor_msgs/ nav_msgs/ geometry_msgs/ tf2_msgs/ tf/ rosgraph rcl_ rosbag2 "
                 "diagnostic_msgs/ visualization_msgs/ gazebo_msgs/ std_msgs/string");
    if (is_standard || topic.messages.empty() || bag.recording.type(topic) == nullptr ||
        draft.tables.size() == most_tables)
      continue;
    try {
      draft.tables.push_back(preview_of_topic(bag.recording, topic));
    } catch (const InputError&) {
      continue;  // reading says why, if the topic is chosen
    }
  }
  return draft;
}

}  // namespace slamscope::bags
