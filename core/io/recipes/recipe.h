#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/text/columns.h"
#include "core/log/log.h"

// A recipe says how files become a log. It is data only; docs/formats.md is its reference.
namespace slamscope::recipes {

inline constexpr int recipe_version = 1;

/// A column of a file: by its name, which may hold "*", or by its place from 1, or from −1 at the row's end.
struct Place {
  std::string name = {};
  int number = 0;

  [[nodiscard]] bool is_pattern() const { return name.find('*') != std::string::npos; }
};

/// Where one column of the log comes from.
struct Value {
  Column column = Column::time;
  std::vector<Place> places = {};
  bool goes_on = false;  ///< to the row's end, in the stride of the last two places
  std::optional<double> constant = std::nullopt;
  std::vector<double> constants = {};  ///< one for each item of a list
  bool is_sexagesimal = false;         ///< NMEA's hhmmss for a time, or ddmm for degrees
  bool is_item_number = false;         ///< of a list, from 1
  double scale = 1;
  double offset = 0;
  const Unit* unit = nullptr;   ///< after scale and offset
  std::size_t item_stride = 0;  ///< for a list in one cell: every so many of its items; else 0
  std::size_t first_item = 0;

  [[nodiscard]] bool is_list() const {
    return goes_on || item_stride > 0 || places.size() > 1 || (!places.empty() && places[0].is_pattern());
  }
  [[nodiscard]] bool is_scaled() const { return scale != 1 || offset != 0; }
};

/// What gives a row its time.
enum class Clock {
  column,
  step,    ///< its number among the section's rows
  file,    ///< the number of its file, or of its cell
  row_of,  ///< the row with the same number in another section
  last,    ///< the nearest row above it of another section
};

/// One kind of row.
struct Section {
  std::string name;
  std::size_t line = 0;

  std::string file = {};      ///< a pattern; empty for whichever file has such rows
  std::string variable = {};  ///< of a MAT or NPZ file
  std::string topic = {};     ///< of a ROS bag
  bool turned = false;        ///< that variable has a column for each reading
  std::vector<std::string> tag = {};
  Place tag_place = {.number = 1};
  int row = 1;  ///< of every `rows`
  int rows = 1;
  std::size_t cells = 0;  ///< that each row must have; 0 for any number
  bool optional = false;

  Clock clock = Clock::step;
  int first_step = 0;
  std::size_t other = 0;  ///< the earlier section that `clock` refers to

  std::vector<Value> values = {};                   ///< none: the file's own header says what its columns are
  std::optional<Value> count = std::nullopt;        ///< of a list's items
  std::optional<Value> nanoseconds = std::nullopt;  ///< to add to the time
  std::vector<double> nothing = {};                 ///< numbers that stand for no reading
  bool step_is_span = false;                        ///< scan_step is the angle of the whole scan
  bool totals = false;
  double wrap = 0;
  bool hold = false;
  bool may_face_back = false;
  std::string sensor = {};  ///< the name of the stream of its sightings and scans
  std::string join = {};    ///< the earlier section whose rows get this one's values
  bool is_sick = false;     ///< the number of beams tells the scan's span
  std::array<std::optional<Value>, 2> range_limits = {};  ///< a beam outside them has no return
  std::array<std::optional<Value>, 3> sensor_pose = {};   ///< in odometry's frame

  /// Of every value, the count and the tag.
  [[nodiscard]] std::vector<Place> places() const;
  [[nodiscard]] std::vector<std::string> column_names() const;
  /// Whether nothing in a file but the shape of its rows tells that it is this section's.
  [[nodiscard]] bool is_bare() const { return tag.empty() && variable.empty() && column_names().empty(); }
};

struct Recipe {
  std::string file;  ///< for messages
  std::string text;
  std::string name = {};
  double rate = 10;      ///< steps a second, where there is no clock
  std::string map = {};  ///< a pattern, for a file that is attached as by `import.map` if it is there
  std::string truth = {};
  std::vector<Section> sections = {};
  Assignments suggestions = {};
  Assignments topics = {};  ///< of a ROS bag, by role
  Assignments clocks = {};  ///< of a ROS bag, by topic
  bool is_built_in = false;

  [[nodiscard]] bool is_for_bags() const { return sections.empty() || !sections[0].topic.empty(); }
};

/// Throws an InputError with the file `name`, the line and the cause.
[[nodiscard]] Recipe parse_recipe(std::string text, const std::string& name);
[[nodiscard]] Recipe read_recipe(const std::filesystem::path& file);
[[nodiscard]] bool is_recipe_file(const std::filesystem::path& file);

/// Those compiled in from datasets/recipes.
[[nodiscard]] const std::vector<Recipe>& builtin_recipes();
[[nodiscard]] const Recipe& builtin_recipe(std::string_view stem);

}  // namespace slamscope::recipes
