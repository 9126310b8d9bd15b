#pragma once

#include "core/checking/stages/new_landmark.h"
#include "core/checking/stages/predict_covariance.h"
#include "core/checking/stages/update_check.h"

namespace slamscope::checking::stages {

/// Some slips give a correct filter with other sigmas. They show only in that those are exactly what the slip
/// makes of the stated ones. Where that may be chance, there is only a note.
void blame_misread_sigmas(const Recording& recording, PredictCovariance& covariance, UpdateCheck& update,
                          NewLandmarkCheck& births, std::vector<std::string>& notes);

}  // namespace slamscope::checking::stages
