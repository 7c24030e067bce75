namespace ShopApi.Features.Outbox;

[RoutePrefix("api")]
[AutoControllers("*Controller")]
[AutoProviders("*Tracker")]
[AutoModels("Models/**")]
public sealed class OutboxModule : FeatureModule;
