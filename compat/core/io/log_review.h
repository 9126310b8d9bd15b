#pragma once

#include "core/io/review/log_review.h"
