#pragma once

#include "core/checking/predict_fault.h"
