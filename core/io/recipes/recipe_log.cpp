#include "core/io/recipes/recipe_log.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/recipes/patterns.h"
#include "core/io/recipes/section_table.h"
#include "core/io/review/plausibility.h"
#include "core/io/suggestions.h"
#include "core/io/tables/attachments.h"
#include "core/io/tables/table_log_reader.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

[[noreturn]] void refuse_section(const Recipe& recipe, const Section& section, const std::string& cause) {
  throw InputError(recipe.file + ", [" + section.name + "]: " + cause);
}

void hand_over(const Recipe& recipe, const Section& section, Records& records, TableLogReader& reader,
               const Progress& progress) {
  if (section.values.empty() && !reader.reads_all_streams()) ignore_stream_columns(records);
  TableLayout layout = lay_out(records);
  const auto has_gyro = [](const Section& other) {
    return std::ranges::count(other.values, Column::gyro, &Value::column) > 0;
  };
  if (!reader.has_controls() &&
      (layout.gyro || (!section.values.empty() && std::ranges::any_of(recipe.sections, has_gyro))))
    take_lone_speed(records, layout);
  const std::vector<std::string> useless = records.others(layout.used);
  if (!section.values.empty() && (layout.used.empty() || !useless.empty())) {
    refuse_section(
        recipe, section,
        layout.used.empty() && records.header().cells.size() == 1
            ? "it names nothing but the time"
            : "this is not a whole reading: " +
                  join(useless.front() == "\"time\"" ? std::span(useless).subspan(1) : useless, ", ") +
                  ". Each needs its partners, as v needs omega, and a section has one kind of control. "
                  "\"join\" brings partners from other sections");
  }
  const bool is_rate = layout.control != nullptr && is_per_second(layout.control->kind);
  if (section.hold && !is_rate)
    refuse_section(recipe, section, "hold is for commanded speeds, which this section does not give");
  if ((section.totals || section.wrap > 0) &&
      (layout.control == nullptr || is_rate || layout.poses || section.values.empty()))
    refuse_section(recipe, section,
                   "totals are for wheel travel, or distance and turn, which this section does not give");
  if (section.hold) reader.hold_controls();
  if (section.totals || section.wrap > 0) reader.set_wheels(WheelTravel::increments);
  reader.read(records, layout, progress);
}

/// Hands over a section's rows, once those that are joined with them are there.
void hand_over_rows(const Recipe& recipe, Section section, const SectionTable& rows, SectionJoiner& joiner,
                    TableLogReader& reader, const Progress& progress) {
  std::optional<Records> records = joiner.add(recipe, section, rows.records(), reader.notices());
  if (!records) return;
  // What one section of a group says of the controls holds for them all.
  const std::string lead = section.join;
  for (const Section& other : recipe.sections) {
    if (lead.empty() || (other.name != lead && other.join != lead)) continue;
    section.hold |= other.hold;
    section.totals |= other.totals || other.wrap > 0;
  }
  hand_over(recipe, section, *records, reader, progress);
}

/// Where a sensor's poses are a constant step from the robot's, that step is its mounting.
void suggest_mount(const std::vector<Pose>& mounts, TableLogReader& reader, Ledger& ledger) {
  constexpr double play = 0.02;  // [m] or [rad]
  if (mounts.empty()) return;
  Pose mount;
  for (const int axis : {0, 1, 2}) {
    std::vector<double> values(mounts.size());
    std::ranges::transform(mounts, values.begin(),
                           [&](const Pose& pose) { return pose_difference(pose, mounts[0])[axis]; });
    mount[axis] = std::round((mounts[0][axis] + *median(std::move(values))) * 1e4) / 1e4 + 0.0;
  }
  const auto agreeing = std::ranges::count_if(
      mounts, [&](const Pose& pose) { return pose_difference(pose, mount).norm() < play; });
  const Range valid = parameter(key::sensor::offset).valid;
  if (10 * agreeing < 9 * std::ssize(mounts) || mount.head<2>().norm() > valid.high)
    return ledger.ignored(
        "The sensor's poses do not give its mounting, as their offset from odometry's varies. The log may "
        "have been corrected.");
  if (mount.isZero(0)) return;
  reader.suggest_for_sensor(key::sensor::offset, format_number(mount.x()));
  reader.suggest_for_sensor(key::sensor::offset_left, format_number(mount.y()));
  reader.suggest_for_sensor(key::sensor::yaw, format_number(wrap(mount.z())));
  ledger.assumed("By its poses the sensor sits " + format_number(mount.x()) + " m ahead and " +
                 format_number(mount.y()) + " m to the left, turned by " +
                 format_number(degrees(mount.z()), 3) + "°.");
}

class PlanReader {
 public:
  PlanReader(const Plan& plan, FileCache& cache, const Parameters& import)
      : plan_(plan), cache_(cache), reader_(log_name(), import, cache.ledger()) {}

  Log read(const Progress& progress) {
    const Recipe& recipe = plan_.recipe;
    for (const auto& [name, value] : recipe.suggestions) reader_.suggest(name, value);
    const auto count = static_cast<double>(recipe.sections.size());
    for (std::size_t i = 0; i < recipe.sections.size(); ++i) {
      times_.emplace_back();
      const Progress part = progress.part(static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
      reader_.set_sensor(recipe.sections[i].sensor);
      if (recipe.sections[i].values.empty()) {
        read_by_header(recipe.sections[i], plan_.files[i], part);
      } else {
        read_section(recipe.sections[i], plan_.files[i], part);
      }
    }
    // A built-in layout has odometry, and a log of it that has none is damaged.
    if (!recipe.is_built_in) reader_.allow_no_odometry();
    Log log = reader_.finish();
    log.format = recipe.name;
    log.recipe = recipe.text;
    log.has_clock = has_clock_;
    log.notices.insert(log.notices.end(), notices_.begin(), notices_.end());
    if (std::ranges::any_of(recipe.sections, &Section::may_face_back)) turn_truth_that_faces_back(log);
    if (plan_.map) attach_map(*plan_.map, log, cache_.ledger());
    if (plan_.truth) attach_truth(*plan_.truth, log, cache_.ledger(), progress.part(1, 1));
    if (plan_.has_rivals) log.notices.push_back("The folder holds several logs; this is " + log.name + ".");
    if (recipe.is_built_in)
      cache_.ledger().assumed("The content is that of a " + recipe.name + " log, so the built-in " +
                              recipe.file + " reads it.");
    return log;
  }

 private:
  [[nodiscard]] std::string log_name() const {
    const auto first = std::ranges::find_if(plan_.files, [](const auto& files) { return !files.empty(); });
    if (first == plan_.files.end()) throw InputError(plan_.recipe.file + ": none of its files is there");
    const bool is_one_file = std::ranges::all_of(plan_.files, [&](const auto& files) {
      return files.empty() || files == std::vector{first->front()};
    });
    return name_of(is_one_file || plan_.has_rivals ? first->front() : first->front().parent_path());
  }

  [[noreturn]] void refuse(const Section& section, const std::string& cause) const {
    refuse_section(plan_.recipe, section, cause);
  }

  void read_by_header(const Section& section, const std::vector<std::filesystem::path>& files,
                      const Progress& progress) {
    for (const auto& file : files) {
      for (Table& table : cache_.tables(file, section)) {
        std::optional<Header> header = find_header(table);
        if (!header)
          refuse(section, "it names no column, and " + table.name() +
                              " has no header with names that Slamscope knows");
        Records records(std::move(table), std::move(*header));
        has_clock_ |= records.has(Column::time);
        hand_over(plan_.recipe, section, records, reader_, progress);
      }
    }
  }

  void read_section(const Section& section, const std::vector<std::filesystem::path>& files,
                    const Progress& progress) {
    const bool has_other = section.clock == Clock::row_of || section.clock == Clock::last;
    const RowTimes* const other = has_other ? &times_[section.other] : nullptr;
    if (has_other && other->values.empty() && !files.empty())
      refuse(section,
             "its time comes from [" + plan_.recipe.sections[section.other].name + "], which has no rows");
    std::optional<SectionTable> out;
    std::optional<Table> only_table;
    std::size_t step = 0;
    std::size_t offered = 0;
    const std::vector<std::size_t> numbered = steps_of_files(section, files);
    for (const auto& file : files) {
      if (!numbered.empty()) step = numbered[&file - files.data()];
      if (files.size() > 1 && is_empty_file(file)) {
        cache_.ledger().used(section.file + ": an empty file is a step with no reading.", file);
        ++step;
        continue;
      }
      const std::vector<Table> tables = cache_.tables(file, section);
      for (const Table& table : tables) {
        const Sheet sheet(table, section);
        if (!sheet.missing_name().empty())
          refuse(section, table.name() + " has no column " + in_quotes(sheet.missing_name()) +
                              (table.has_lines() ? ""
                                                 : "; the columns of a matrix are " +
                                                       in_quotes(sheet.missing_name() + "*")));
        only_table = out ? std::nullopt : std::optional(table);
        if (!out)
          out.emplace(plan_.recipe, section, other, table,
                      files.size() > 1    ? name_of(section.file)
                      : tables.size() > 1 ? name_of(file) + ", " + section.variable
                                          : table.name());
        out->add(sheet, step++, files.size() > 1 ? progress.part(0, 0) : progress.part(0, 0.5));
        if (section.clock == Clock::row_of) offered += sheet.rows().size();
      }
    }
    if (!out || out->rows() == 0) {
      if (section.optional) return;
      refuse(section,
             name_of(files.at(0)) + " has no " +
                 (section.tag.empty() ? "rows of numbers" : "rows of " + in_quotes(join(section.tag, " "))));
    }
    if (section.clock == Clock::row_of && offered != other->values.size()) {
      notices_.push_back("[" + section.name + "] has " + counted(offered, "row") + " and [" +
                         plan_.recipe.sections[section.other].name + "] has " +
                         std::to_string(other->values.size()) +
                         ". They are paired from the first, as far as both go.");
    }
    if (out->rows_without_fix() > 0)
      cache_.ledger().ignored(
          notices_.emplace_back("[" + section.name + "]: the receiver says that it has no fix in " +
                                counted(out->rows_without_fix(), "row") + ", which are left out."));
    hand_over_rows(plan_.recipe, section, *out, joiner_, reader_, progress.part(0.5, 1));
    suggest_mount(out->mounts(), reader_, cache_.ledger());
    const bool is_joined =
        !section.join.empty() || std::ranges::count(plan_.recipe.sections, section.name, &Section::join) > 0;
    if (only_table && !is_joined) reader_.note_source(*only_table, out->times().rows);
    times_.back() = out->times();
    has_clock_ |= times_.back().has_clock;
    Records records = out->records();
    const TableLayout layout = lay_out(records);
    note_steps(section, layout.timed() || layout.used.empty());
  }

  /// Empty where they simply follow each other.
  std::vector<std::size_t> steps_of_files(const Section& section,
                                          const std::vector<std::filesystem::path>& files) {
    if (section.clock != Clock::file || files.size() < 2 || cache_.holds_arrays(files[0])) return {};
    std::vector<std::size_t> steps = steps_by_name(files);
    const std::string first = name_of(files[0]) + " is step " + std::to_string(section.first_step);
    if (steps.empty()) {
      notices_.push_back("The names of " + section.file + " do not count steps, so " + first +
                         ", and each other file is the next.");
    } else if (number_in_name(files[0]) > std::max<std::size_t>(1, section.first_step)) {
      notices_.push_back(first +
                         ", as it is the first file. If earlier steps have none, add their number, as in "
                         "\"time = file + 2\".");
    } else {
      cache_.ledger().assumed(first + ", and the other files follow by their numbers. Steps with no file: " +
                              std::to_string(steps.back() + 1 - steps.size()) + ".");
    }
    return steps;
  }

  void note_steps(const Section& section, bool is_timed) {
    if (!is_timed) return;
    (times_.back().has_clock ? by_clock_ : by_steps_) = section.name;
    if (by_clock_.empty() || by_steps_.empty() || std::exchange(warned_of_clocks_, true)) return;
    notices_.push_back("[" + by_clock_ + "] has a clock, but [" + by_steps_ +
                       "] counts steps from time 0. To pair them by row, write \"time = row of " + by_clock_ +
                       "\".");
  }

  static bool is_empty_file(const std::filesystem::path& file) {
    std::error_code unknown;
    return std::filesystem::file_size(file, unknown) < 64 && trim(read_head(file)).empty();
  }

  static void turn_truth_that_faces_back(Log& log) {
    if (!truth_faces_back(log)) return;
    for (Frame& frame : log.frames) {
      if (frame.truth) frame.truth->z() = wrap(frame.truth->z() + pi);
    }
    log.notices.emplace_back(
        "The true headings point against the direction of travel, and are turned by 180°.");
    if (log.start_from == Log::StartFrom::truth) suggest_start_from_truth(log);
  }

  const Plan& plan_;
  FileCache& cache_;
  TableLogReader reader_;
  SectionJoiner joiner_;
  std::vector<RowTimes> times_;
  std::vector<std::string> notices_;
  std::string by_clock_;
  std::string by_steps_;
  bool has_clock_ = false;
  bool warned_of_clocks_ = false;
};

}  // namespace

Log read_by_plan(const Plan& plan, FileCache& cache, const Parameters& import, const Progress& progress) {
  return PlanReader(plan, cache, import).read(progress);
}

void read_section_of_table(const Recipe& recipe, Section section, const Table& table, SectionJoiner& joiner,
                           TableLogReader& reader, const Progress& progress) {
  if (section.clock != Clock::column) section.values.push_back({Column::time, {{"time"}}});
  section.clock = Clock::column;
  const Sheet sheet(table, section);
  if (!sheet.missing_name().empty())
    refuse_section(recipe, section,
                   section.topic + " has no field " + in_quotes(sheet.missing_name()) + "; it has " +
                       join(table.cells(0), ", "));
  SectionTable out(recipe, section, nullptr, table, section.topic);
  out.add(sheet, 0, progress);
  if (out.rows() == 0 && section.optional) return;
  if (out.rows() == 0) refuse_section(recipe, section, section.topic + " has no such messages");
  hand_over_rows(recipe, section, out, joiner, reader, progress);
}

Log read_by_builtin(std::string_view recipe, const std::filesystem::path& file, FileCache& cache,
                    const std::optional<std::filesystem::path>& map) {
  Plan plan{builtin_recipe(recipe), {}, map};
  for (const Section& section : plan.recipe.sections) {
    const bool is_absent =
        section.optional && cache.holds_arrays(file) && !cache.arrays(file).has(section.variable);
    plan.files.emplace_back(is_absent ? 0 : 1, file);
  }
  return read_by_plan(plan, cache, Parameters(), {});
}

}  // namespace slamscope::recipes
