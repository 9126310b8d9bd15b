#include "core/io/recipes/plan.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/io/recipes/patterns.h"
#include "core/io/recipes/section_table.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

using Path = std::filesystem::path;
using Paths = std::vector<Path>;

class Planner {
 public:
  Planner(const Recipe& recipe, const LogFiles& files, FileCache& cache, bool is_named)
      : recipe_(recipe), files_(files), cache_(cache), is_named_(is_named) {}

  /// Throws an InputError for the likeliest file, if none will do.
  Plan plan() {
    if (recipe_.is_for_bags())
      throw InputError(recipe_.file + " is for a ROS bag, and " + name_of(files_.opened()) + " is not one");
    const bool opens_an_extra = !files_.is_folder() && (opened_is(recipe_.map) || opened_is(recipe_.truth) ||
                                                        is_recipe_file(files_.opened()));
    const bool is_open_choice = files_.is_folder() || opens_an_extra;
    const auto by_content = std::ranges::find_if(
        recipe_.sections, [](const Section& s) { return s.file.empty() && !s.optional; });
    if (!is_open_choice || by_content == recipe_.sections.end()) return plan_from(files_.opened());

    Paths mains = candidates();
    std::erase_if(mains,
                  [&](const Path& file) { return leads_outside(file) || !has_rows_of(file, *by_content); });
    std::optional<Plan> found;
    std::optional<InputError> refusal;
    for (const Path& main : mains) {
      try {
        if (found && found->reads(main)) continue;
        Plan plan = plan_from(main);
        if (found) {
          found->has_rivals = true;
          break;
        }
        found = std::move(plan);
      } catch (const InputError& error) {
        if (!refusal) refusal = error;
      }
    }
    if (found) return std::move(*found);
    throw InputError(refusal.value_or(missing(*by_content)));
  }

 private:
  [[nodiscard]] bool opened_is(const std::string& pattern) const {
    return !pattern.empty() && matches(pattern, name_of(files_.opened()));
  }

  [[nodiscard]] bool leads_outside(const Path& file) const {
    std::error_code broken;
    return !recipe_.is_built_in && file != files_.opened() &&
           !is_inside(std::filesystem::canonical(file, broken), files_.folder());
  }

  [[nodiscard]] Paths candidates() const {
    Paths all = files_.text_files();
    if (std::ranges::none_of(recipe_.sections,
                             [&](const Section& s) { return is_named_ || !s.variable.empty(); }))
      return all;
    for (const Path& file : files_.with_extension({".mat", ".npz", ".npy"})) all.push_back(file);
    return all;
  }

  [[nodiscard]] InputError missing(const Section& section) const {
    const std::vector<std::string> names = section.column_names();
    const std::string what = !section.file.empty()       ? "is called " + in_quotes(section.file)
                             : !section.variable.empty() ? "has the variable " + in_quotes(section.variable)
                             : !names.empty()            ? "has the columns " + join(names, ", ")
                             : !section.tag.empty()      ? "has rows of " + in_quotes(join(section.tag, " "))
                                                         : "holds a table";
    return InputError{recipe_.file + ", [" + section.name + "]: no file in " + files_.folder().string() +
                      " " + what};
  }

  bool has_rows_of(const Path& file, const Section& section) {
    if (cache_.holds_arrays(file)) {
      const std::vector<std::string> names =
          section.variable.empty() ? section.column_names() : std::vector{section.variable};
      if (names.empty() || (section.variable.empty() && !is_named_)) return false;
      return cache_.arrays(file).has(names[0]) ||
             cache_.arrays(file).has(names[0].substr(0, names[0].find_last_not_of("0123456789*") + 1));
    }
    if (!section.variable.empty()) return false;
    const Sheet sheet(cache_.head(file), section);
    const std::vector<std::size_t> rows = sheet.rows();
    return !rows.empty() && (is_named_ || section.cells == 0 || sheet.cells_in(rows[0]) == section.cells);
  }

  /// Rows that have no tag and no names must be just what the recipe reads, to their last cell.
  bool bare_rows_fit(const Path& file) {
    if (cache_.holds_arrays(file) || find_header(cache_.head(file))) return false;
    const Table head = Table::peek(file);
    try {
      for (Section section : recipe_.sections) {
        if (!section.is_bare() || !section.file.empty()) continue;
        std::erase_if(section.values, [](const Value& value) { return value.places.empty(); });
        if (section.clock != Clock::column) section.clock = Clock::step;
        const Sheet sheet(head, section);
        SectionTable(recipe_, section, nullptr, head, "").add(sheet, 0, {});
        // A list must be one somewhere, or any short table would do.
        const auto is_long = [&](const Value& value) {
          return !value.goes_on || std::ranges::any_of(sheet.rows(), [&](std::size_t row) {
            return head.is_taken(row, value.places.back().number - 1);
          });
        };
        if (sheet.rows().empty() || !std::ranges::all_of(section.values, is_long)) return false;
      }
    } catch (const InputError&) {
      return false;
    }
    for (std::size_t row = head.described_first_row(); row < head.rows(); ++row) {
      if (!head.is_taken(row, head.used_width(row) - 1)) return false;
    }
    return true;
  }

  [[nodiscard]] Paths named(const std::string& pattern) const {
    if (pattern.empty()) return {};
    Paths found = files_matching(files_.folder(), pattern);
    for (const Path& file : found) {
      if (leads_outside(file))
        throw InputError(
            recipe_.file + ": " + name_of(file) +
            " is a link that leads out of the log's folder, and a recipe reads only beside the log");
    }
    return found;
  }

  /// The main file; else the one with such rows whose name is most like it.
  Paths by_content(const Section& section, const Path& main) {
    if (section.is_bare() || has_rows_of(main, section)) return {main};
    const auto shared_letters = [&](const Path& file) {
      return std::ranges::mismatch(file.native(), main.native()).in1 - file.native().begin();
    };
    Paths others = candidates();
    std::ranges::stable_sort(others, std::greater(), shared_letters);
    for (const Path& other : others) {
      if (leads_outside(other)) continue;
      if (cache_.holds_arrays(other) ? is_named_ && has_rows_of(other, section) : has_rows_of(other, section))
        return {other};
    }
    // Such rows may begin further down than the head; reading will tell.
    const bool may_follow = cache_.holds_arrays(main)
                                ? !section.optional
                                : section.variable.empty() && (!section.optional || !section.tag.empty());
    return (is_named_ || (section.optional && !section.tag.empty())) && may_follow ? Paths{main} : Paths{};
  }

  Plan plan_from(const Path& main) {
    const auto has_rows_here = [&](const Section& section) {
      return section.file.empty() && has_rows_of(main, section);
    };
    const auto goes_by_content = [](const Section& section) { return section.file.empty(); };
    const auto is_bare = [](const Section& section) { return section.file.empty() && section.is_bare(); };
    if (!is_named_ && ((std::ranges::all_of(recipe_.sections, goes_by_content) &&
                        std::ranges::none_of(recipe_.sections, has_rows_here)) ||
                       (std::ranges::any_of(recipe_.sections, is_bare) && !bare_rows_fit(main))))
      throw InputError(name_of(main) + " does not have the rows that " + recipe_.file + " describes");
    Plan plan{recipe_};
    for (const Section& section : recipe_.sections) {
      plan.files.push_back(section.file.empty() ? by_content(section, main) : named(section.file));
      if (plan.files.back().empty() && !section.optional) throw missing(section);
    }
    const auto extra = [&](const std::string& pattern) {
      Paths found = named(pattern);
      std::erase_if(found, [&](const Path& file) { return plan.reads(file); });
      return found.empty()
                 ? std::nullopt
                 : std::optional(std::ranges::count(found, files_.opened()) > 0 ? files_.opened() : found[0]);
    };
    plan.map = extra(recipe_.map);
    plan.truth = extra(recipe_.truth);
    return plan;
  }

  const Recipe& recipe_;
  const LogFiles& files_;
  FileCache& cache_;
  bool is_named_;
};

}  // namespace

bool Plan::reads(const std::filesystem::path& file) const {
  return file == map || file == truth ||
         std::ranges::any_of(files, [&](const Paths& paths) { return std::ranges::count(paths, file) > 0; });
}

Plan plan_for(const Recipe& recipe, const LogFiles& files, FileCache& cache) {
  return Planner(recipe, files, cache, true).plan();
}

std::optional<Plan> recognise(const Recipe& recipe, const LogFiles& files, FileCache& cache) {
  try {
    Plan plan = Planner(recipe, files, cache, false).plan();
    if (files.is_folder() || plan.reads(files.opened())) return plan;
  } catch (const InputError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace slamscope::recipes
