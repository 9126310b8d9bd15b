#include "core/io/bags/bag_choices.h"

#include <algorithm>

#include "core/io/bags/fields.h"
#include "core/io/bags/streams.h"
#include "core/io/files/input_file.h"
#include "core/io/import_parameters.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

std::optional<recipes::Recipe> recipe_for_bag(const LogFiles& files, const Parameters& parameters) {
  const auto from_file = [&](const std::filesystem::path& file) {
    files.ledger().used(name_of(file) + ": the recipe that says how the bag is read.",
                        std::filesystem::weakly_canonical(file));
    return recipes::read_recipe(file);
  };
  if (const std::string& file = parameters[key::import::recipe]; !file.empty()) return from_file(file);
  if (const std::string& text = parameters[key::import::recipe_text]; !trim(text).empty())
    return recipes::parse_recipe(text + "\n", "the recipe");
  for (const auto& file : files.with_extension({".recipe"})) {
    if (recipes::read_recipe(file).is_for_bags()) return from_file(file);
  }
  return std::nullopt;
}

Assignments topic_wishes_of(const std::optional<recipes::Recipe>& recipe, const Parameters& parameters) {
  Assignments wishes;
  if (recipe) {
    wishes = recipe->topics;
    for (const recipes::Section& section : recipe->sections) {
      for (const Role role : roles_of(section)) wishes[name_of_role(role)] = "none";
      if (roles_of(section).contains(Role::sightings) && !reads_all_streams(parameters))
        wishes[name_of_role(Role::scans)] = "none";
    }
  }
  return overlay(wishes, parse_topic_wishes(parameters[key::import::topics]));
}

Recording& with_all_transforms(Recording& recording) {
  std::set<const Topic*> topics;
  for (const Topic& topic : recording.bag().topics) {
    if (is_transforms(topic)) topics.insert(&topic);
  }
  recording.complete(topics, recording.heartbeat);
  return recording;
}

}  // namespace

std::set<Role> roles_of(const recipes::Section& section) {
  std::set<Role> roles;
  for (const recipes::Value& value : section.values) {
    const Column c = value.column;
    if ((c >= Column::distance && c <= Column::rot2) || (c >= Column::odom_x && c <= Column::odom_theta) ||
        c == Column::v_right || c == Column::v_left)
      roles.insert(Role::odometry);
    if (c == Column::gyro) roles.insert(Role::gyro);
    if ((c >= Column::range && c <= Column::tag_theta) || c == Column::seen_x || c == Column::seen_y)
      roles.insert(Role::sightings);
    if (c == Column::gps_x || c == Column::gps_y || c == Column::latitude || c == Column::longitude)
      roles.insert(Role::gps);
    if (c == Column::compass) roles.insert(Role::compass);
    if (c >= Column::true_x && c <= Column::true_theta) roles.insert(Role::truth);
  }
  return roles;
}

BagChoices::BagChoices(const LogFiles& files, const Assignments& import, const Progress& progress)
    : parameters(import_parameters(import)),
      recipe(recipe_for_bag(files, parameters)),
      recording(files, parameters[key::import::messages], progress),
      topic_wishes(topic_wishes_of(recipe, parameters)),
      clock_wishes(overlay(recipe ? recipe->clocks : Assignments(),
                           parse_clock_wishes(parameters[key::import::clocks]))),
      robots(robots_in(recording, topic_wishes)),
      transforms(with_all_transforms(recording), robots),
      candidates(candidates_in(recording, transforms, robots)),
      chosen(choose_topics(candidates, topic_wishes, reads_all_streams(parameters))) {
  std::vector<std::string> names;
  for (const Topic& topic : recording.bag().topics) names.push_back(topic.name);
  for (const auto& wish : clock_wishes) {
    if (std::ranges::count(names, wish.first, frame_named) == 0)
      throw InputError("a clock is chosen for " + in_quotes("/" + wish.first) +
                       ", but the bag has no such topic; it has " + some_of(names));
  }
}

const Topic& BagChoices::topic_of(const recipes::Section& section) const {
  std::vector<std::string> names;
  for (const Topic& topic : recording.bag().topics) {
    if (!section.topic.empty() && frame_named(topic.name) == frame_named(section.topic)) return topic;
    names.push_back(topic.name);
  }
  throw InputError(recipe->file + ", [" + section.name + "]: " +
                   (section.topic.empty() ? "for a bag, a section needs a topic"
                                          : "the bag has no topic " + in_quotes(section.topic)) +
                   "; it has " + some_of(names));
}

Table table_of_topic(Recording& recording, const Topic& topic, Clocks& clocks) {
  std::vector<Timing> timings;
  recording.each(topic, [&](const Value&, const Timing& timing) { timings.push_back(timing); });
  const std::vector<Nanoseconds> times = clocks.times(topic.name, timings);
  const Fields fields(*recording.type(topic));
  std::vector<std::string> names = fields.names();
  names.insert(names.begin(), "time [s]");
  Table table = Table::blank(topic.name, false);
  table.append_row(names, 0);
  std::vector<CellValue> cells(names.size());
  std::size_t number = 0;
  recording.each(topic, [&](const Value& message, const Timing&) {
    cells[0] = Timestamp(times[number++]);
    const std::size_t rows = fields.rows_in(message);
    limits::check_count((table.rows() + rows) * cells.size(), limits::cells, topic.name, "values");
    for (std::size_t row = 0; row < rows; ++row) {
      // What a message says once must not count once for each item of its lists.
      for (std::size_t i = 1; i < cells.size(); ++i)
        cells[i] = row == 0 || fields.is_listed(i - 1) ? fields.value(message, row, i - 1) : CellValue();
      table.append_values(cells, number);
    }
  });
  return table;
}

}  // namespace slamscope::bags
