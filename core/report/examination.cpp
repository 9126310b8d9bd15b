#include "core/report/examination.h"

#include "core/tuning/tuning.h"

namespace slamscope {

Examination examine(const Source& source, const Assignments& changes, std::shared_ptr<const Run> before,
                    FaultReport report, const Progress& progress) {
  const Assignments fixes = report.fixes();
  Assignments all = overlay(overlay(changes, hold_true_noise(before->experiment)), fixes);
  auto after =
      fixes.empty() ? before : compute_run(prepare(source, all), {.progress = progress.part(0, 0.8)});
  auto estimates = review_own_estimates(*after, report.findings, progress.part(0.8, 1));
  return {std::move(report), std::move(before), std::move(after), std::move(all), std::move(estimates)};
}

}  // namespace slamscope
