// The filter's controls, from the table of keys. A key's setting has the key's name.
#pragma once

#include <obs-module.h>

#include "embed/obs/request.h"

namespace flyback::obs {

// `warnings` goes at the top. The button calls `search_again` with the filter.
obs_properties_t* new_properties(const std::string& warnings, obs_property_clicked_t search_again);
void set_defaults(obs_data_t* settings);
Request request_in(obs_data_t* settings);

}  // namespace flyback::obs
