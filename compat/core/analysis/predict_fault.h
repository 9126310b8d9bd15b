#pragma once

#include "core/checking/path/predict_fault.h"
