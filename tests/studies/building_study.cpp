// Maps the public buildings, and prints Markdown tables: building_study FOLDER [vary].
// With "vary", each constant of the scan matcher is moved by a third either way.

#include <algorithm>
#include <array>
#include <iostream>

#include "core/experiment/source.h"
#include "core/parameters/text.h"
#include "core/platform/parallel.h"
#include "core/scans/matching/constants.h"
#include "tests/support/buildings.h"

namespace slamscope {
namespace {

using scan_match::Constants;

constexpr std::array<const char*, 5> building_names = {"intel", "fr079", "csail", "aces", "killian"};

/// A member of Constants, or else a parameter.
struct Varied {
  const char* name;
  double Constants::*member = nullptr;
};

#define CONSTANT(name) \
  Varied { #name, &Constants::name }
constexpr std::array varied = {CONSTANT(longest_range),
                               CONSTANT(surfel_spacing),
                               CONSTANT(normal_radius),
                               CONSTANT(line_thickness),
                               CONSTANT(pairing_reach),
                               CONSTANT(cauchy_scale),
                               CONSTANT(corner_weight),
                               CONSTANT(normal_tolerance),
                               CONSTANT(independent_points),
                               CONSTANT(information_floor),
                               CONSTANT(false_pairs),
                               CONSTANT(submap_keyframes),
                               CONSTANT(view_change),
                               CONSTANT(reuse_separation),
                               CONSTANT(new_view_overlap),
                               CONSTANT(good_overlap),
                               CONSTANT(search_sigma),
                               CONSTANT(overrule_margin),
                               CONSTANT(least_overlap),
                               CONSTANT(match_memory),
                               CONSTANT(loop_reach),
                               CONSTANT(loop_candidates),
                               CONSTANT(loop_overlap),
                               CONSTANT(icp_sigma),
                               CONSTANT(peak_margin),
                               CONSTANT(confirm_tolerance),
                               CONSTANT(most_conflict),
                               Varied{"sensor.sigma_point"},
                               Varied{"sensor.sigma_match_xy"},
                               Varied{"sensor.sigma_match_theta"},
                               Varied{"sensor.keyframe_distance"}};
#undef CONSTANT

struct Figure {
  std::string name;
  double value;
};

class BuildingStudy {
 public:
  explicit BuildingStudy(std::filesystem::path folder) : folder_(std::move(folder)) {
    for (const std::string name : building_names)
      experiments_.push_back(prepare(open_source((folder_ / (name + ".log.gz")).string())));
  }

  void print_errors() const {
    std::cout << "| log | scans | keyframes | RMSE [m] | relations [m] | relations [°] "
                 "|\n|---|---|---|---|---|---|\n";
    for (std::size_t i = 0; i < building_names.size(); ++i) {
      const auto run = compute_run(experiments_[i]);
      const test::BuildingErrors errors = errors_of(*run, i);
      std::cout << "| " << building_names[i] << " | " << run->anchors.size() << " | "
                << run->last.landmarks.size() << " | " << format_number(errors.rmse, 3) << " | "
                << (errors.relations_distance ? format_number(*errors.relations_distance, 3) : "") << " | "
                << (errors.relations_angle ? format_number(degrees(*errors.relations_angle), 3) : "")
                << " |\n";
    }
  }

  void print_sensitivity() const {
    const std::vector<Figure> usual = figures(varied.front(), 1);
    std::cout << "| constant | less a third | plus a third |\n|---|---|---|\n";
    for (const Varied& constant : varied) {
      std::cout << "| `" << constant.name << "` |";
      for (const double factor : {2.0 / 3, 4.0 / 3}) {
        std::vector<Figure> ratios = figures(constant, factor);
        for (std::size_t i = 0; i < ratios.size(); ++i) ratios[i].value /= usual[i].value;
        const Figure worst = std::ranges::max(ratios, {}, &Figure::value);
        std::cout << " " << format_number(worst.value, 3) << " (" << worst.name << ") |";
      }
      std::cout << std::endl;
    }
  }

 private:
  [[nodiscard]] test::BuildingErrors errors_of(const Run& run, std::size_t building) const {
    return test::building_errors(run, folder_ / "references" / building_names[building]);
  }

  [[nodiscard]] std::vector<Figure> figures(const Varied& constant, double factor) const {
    std::array<test::BuildingErrors, building_names.size()> errors;
    parallel_for(errors.size(), 0, {}, [&](std::size_t i, const Progress& /*stop*/) {
      Experiment experiment = experiments_[i];
      Constants constants;
      if (constant.member != nullptr) {
        constants.*constant.member *= factor;
      } else {
        experiment.parameters.set_number(constant.name, factor * experiment.parameters.number(constant.name));
      }
      experiment.scan_constants = std::make_shared<const Constants>(constants);
      errors[i] = errors_of(*compute_run(experiment), i);
    });
    std::vector<Figure> all;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const std::string name = building_names[i];
      all.push_back({name, errors[i].rmse});
      if (errors[i].relations_distance) all.push_back({name + ", relations", *errors[i].relations_distance});
      if (errors[i].relations_angle) all.push_back({name + ", angles", *errors[i].relations_angle});
    }
    return all;
  }

  std::filesystem::path folder_;
  std::vector<Experiment> experiments_;
};

}  // namespace
}  // namespace slamscope

int main(int argc, char** argv) try {
  if (argc < 2) throw std::invalid_argument("usage: building_study FOLDER [vary]");
  const slamscope::BuildingStudy study(argv[1]);
  argc > 2 ? study.print_sensitivity() : study.print_errors();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
