// Each mode's way to have a marked class woven: the woven mode needs nothing but the marker.
#if WOVEN
global using WovenInEitherModeAttribute = Interception.InterceptableAttribute;
#else
global using WovenInEitherModeAttribute = Interception.WovenAttribute;
#endif

// FastEndpoints and Hangfire keep their services in static fields.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
